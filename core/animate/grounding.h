#pragma once

#include "core/anatomy/body_joints.h"
#include "core/animate/world_pose.h"
#include "core/rig/rig.h"

namespace marrow {

/// Corrections that a retargeted motion needs on a body of other proportions. The rig stands Y up and faces +Z.

/// A leg, and where the motion's own foot was in each key, scaled to the rig.
struct Leg {
    int upper;
    int lower;
    int end;  ///< The joint that those two bones place.
    int sole; ///< The joint that stays still on the ground: the same, or one below it.
    Vec3 bend;
    std::vector<Vec3> source_path{};
};

/// Footskate cleanup, after Kovar et al. 2002. Moves the foot as the source's moves whenever that is planted, and eases
/// between those times.
void plant_foot(std::span<WorldPose> poses, std::span<const double> times, const Leg& leg, double leg_length);

/// Raises or lowers the whole clip until the body rests where it does in the bind pose, and lifts it where it would
/// sink.
/// @param skin a few of the rig's vertices, with those that may come lowest.
void put_on_floor(std::span<WorldPose> poses, std::span<const double> times, const Rig& skin);

/// Swings each arm that bears no weight outward where its wrist would be inside the belly or the hips.
void keep_hands_out(std::span<WorldPose> poses, const Rig& skin, const BodyJoints& body);

/// The part of a path that is travel across the ground, and not sway.
std::vector<Vec3> steady_travel(std::span<const Vec3> path, std::span<const double> times);

/// Takes away the travel across the ground, and keeps the sway.
void hold_in_place(std::span<WorldPose> poses, std::span<const double> times);

} // namespace marrow
