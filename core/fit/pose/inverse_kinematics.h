#pragma once

#include "core/rig/pose.h"

namespace marrow {

/// The bones that bend when `bone` is pulled: it and its parents, up to where the limb leaves the body.
std::vector<int> limb_chain(const Skeleton& skeleton, int bone);

/// Bends that limb until the point `grip`, given in the bind pose and carried by `bone`, is as near to `goal` as it
/// can be. Damped least squares spreads the bend over the joints and stays calm at full stretch. It needs no
/// skin, so use it for a hand that drags one limb; to match a surface, use fit_poses.h or track/articulated_icp.h.
Pose reach(const Skeleton& skeleton, Pose pose, int bone, const Vec3& grip, const Vec3& goal);

/// Turns `bone` about its posed joint by `turn`, which is in the world's axes.
Pose turn_bone(const Skeleton& skeleton, Pose pose, int bone, const Quat& turn);

} // namespace marrow
