#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Follows a turn of its bone in the bind pose.
inline void turn_collider(Collider& collider, const Mat3& turn) {
    collider.from = turn * collider.from;
    collider.to = turn * collider.to;
}

/// A capsule along each bone of the trunk, the head and the limbs, as thick as its skin. Springs that Marrow made keep
/// out of these; those of a file have their own groups.
std::vector<Collider> body_colliders(const Rig& rig);

/// How far the point is from the capsule's axis, in the bind pose.
double distance_to_axis(const Skeleton& skeleton, const Collider& collider, const Vec3& point);

/// The point that a spring swings, in the bind pose.
Vec3 spring_tip(const Skeleton& skeleton, const Spring& spring);

} // namespace marrow
