#pragma once

#include "core/rig/rig.h"

/// Changes of the tree that keep the clips playing as nearly as they can. edits.h builds on them.
namespace marrow {

/// Replaces the skeleton. In every clip, bone i then moves as the old bone `sources[i]` did, as far as its joint
/// allows. The weights are the caller's to keep in step.
/// @param skeleton in any order; it is sorted, with the weights.
void replace_skeleton(Rig& rig, Skeleton skeleton, std::span<const int> sources);

/// Makes `bone` the root, with its joint at `pivot`. Joints pass along the reversed path, so no vertex moves.
void reroot(Rig& rig, int bone, const Vec3& pivot);

} // namespace marrow
