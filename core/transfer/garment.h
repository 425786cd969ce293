#pragma once

#include "core/transfer/transfer.h"

namespace marrow {

/// Whether the mesh sits on the rig's body and covers only a part of it.
bool looks_like_garment(const Rig& body, const Mesh& mesh);

/// The body's skeleton and clips, unmoved, on clothes that already sit on it. Weights are copied where the two surfaces
/// agree and filled in smoothly elsewhere, after Abdrashitov et al. 2023, so a skirt does not split between the legs.
/// @throws InputError naming `subject` if it is nowhere near the body.
TransferResult skin_garment(const Rig& body, const Mesh& garment, const std::string& subject);

} // namespace marrow
