#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// For each bone of an old rig, the bone of a new one that is the same part of the body, or -1. No two have the same.
/// Roles count where they agree with the places, so a body that was taken to face backward is still matched rightly.
/// @param old its skeleton, carried into the new rig's bind pose. It needs no mesh.
std::vector<int> match_bones(const Rig& old, const Rig& fresh);

/// The bone of `skeleton` that lies nearest along `bone`.
int nearest_bone(const Skeleton& skeleton, const Bone& bone);

/// Whether another bone turns it.
bool is_twist_helper(const Rig& rig, int bone);

} // namespace marrow
