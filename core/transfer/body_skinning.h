#pragma once

#include "core/predict/body/skin_regions.h"
#include "core/transfer/body_placing.h"

namespace marrow {

/// The source's skeleton and clips in the target's body, with weights of the target's own. Fingers, tails and ears are
/// laid into the target's; bones that deformed nothing still do not.
/// @param source with its roles.
Rig rig_on_body(const Rig& source, const Mesh& target, const BodyWarp& warp, const BodyJoints& body,
                const SkinRegions& regions);

/// In statures: more than any limb is thick.
constexpr double furthest_from_skin = 0.12;

/// The limb joints that lie further than that from all the skin that their bones move.
std::vector<int> joints_off_their_skin(const Rig& rig, const BodyJoints& body);

} // namespace marrow
