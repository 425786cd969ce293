#pragma once

#include "core/animate/cycles.h"
#include "core/animate/motion_source.h"
#include "core/animate/world_pose.h"

namespace marrow {

/// In metres, from the hip to the ankle of the person that the built-in motions are made on.
constexpr double human_leg = 0.84;

/// +1 on the left, and -1 on the right.
inline double sign_of(Side side) {
    return side == Side::Left ? 1 : -1;
}

/// How an arm hangs, in degrees.
struct ArmPose {
    double abduction = 11; ///< Out from the body.
    double swing = 0;      ///< Forward.
    double elbow = 14;
    double wrist = 8;    ///< Toward the palm.
    double fingers = 16; ///< At each of their joints.
};

/// Poses a person of usual proportions by roles. Angles are rotation vectors in degrees, about the world's axes: a
/// pitch forward, a yaw to the left and a roll to the right.
class HumanPuppet {
public:
    /// In a T-pose.
    HumanPuppet();

    void turn(const Role& role, const Vec3& angles);

    /// Gives the bone this rotation in the world.
    void set(const Role& role, const Vec3& angles);

    void bend_spine(const Vec3& angles);

    /// The neck takes half of the way, so that the head does not pivot on a stiff post.
    void look(const Vec3& angles);

    /// Once for each side, after the spine.
    void hang_arm(Side side, const ArmPose& arm);

    /// @param offset from where it rests. @param roll the heel rises about the ball if it is positive, and otherwise
    /// the toes about the heel. @param toes_follow the part of that which the toes take. @param yaw about the origin.
    void place_foot(Side side, const Vec3& offset, double roll = 0, double toes_follow = 0, double yaw = 0);

    WorldPose pose;
};

/// One clip of that person, from phase 0 to phase 1.
MotionSource record_person(const std::string& name, double seconds,
                           const std::function<void(HumanPuppet&, double)>& at_phase);

} // namespace marrow
