#pragma once

#include "core/predict/body/body_network.h"
#include "core/transfer/transfer.h"

namespace marrow {

/// Moves a creature's rig to another creature, limb by limb: each joint goes as far along the matching limb as it was
/// along its own. The confidence is the part of the two bodies' limbs, by length, that found a match, times the
/// probability that the target was stood up rightly.
/// @throws InputError naming `target_name` if the target has no inside.
TransferResult transfer_by_chains(const Rig& source, const Mesh& target, const std::string& target_name,
                                  const BodyNetwork& network);

} // namespace marrow
