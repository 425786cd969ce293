#pragma once

#include "core/base/geometry.h"
#include "core/rig/role.h"

#include <array>
#include <memory>

namespace marrow {

struct BodyPlan;
struct PlanChain;

/// The points that settle a humanoid or a quadruped, whose front leg has those of an arm. Every other plan has the
/// trunk's five too.
enum class BodyJoint {
    Hips,
    Waist,
    Neck,
    Head,
    HeadTip,
    UpperArm,
    Forearm,
    Hand,
    HandTip,
    Thigh,
    Shin,
    Foot,
    Toes,
    ToeTip
};

constexpr int trunk_joint_count = 5;
constexpr int side_joint_count = 9;
constexpr int body_joint_count = trunk_joint_count + 2 * side_joint_count;
inline constexpr std::array both_sides{Side::Left, Side::Right};

/// The trunk's come first, then the left side's, then the right's. Each but a tip is followed by the end of its bone.
constexpr int index_of(BodyJoint joint, Side side = Side::Centre) {
    return static_cast<int>(joint) +
           (side == Side::Right && static_cast<int>(joint) >= trunk_joint_count ? side_joint_count : 0);
}

/// The same joint on the other side.
constexpr int twin_joint(int index) {
    return index < trunk_joint_count
               ? index
               : trunk_joint_count + (index - trunk_joint_count + side_joint_count) % (2 * side_joint_count);
}

/// Where those points are in one pose of a character.
struct BodyJoints {
    BodyKind kind = BodyKind::Humanoid;
    Points places = Points::Zero(3, body_joint_count); ///< In the order of its plan's chains.
    std::shared_ptr<const BodyPlan> own_plan{};        ///< Null for the standard plan of its kind.

    /// `own_plan`, or else its kind's, or else the humanoid's.
    const BodyPlan& plan() const;

    /// The same as the next two, for any plan. @param joint counts within the chain.
    Vec3 at(const PlanChain& chain, int joint) const;
    Vec3 bone(const PlanChain& chain, int joint) const;

    /// Halfway between a limb's joint and its twin.
    Vec3 middle(const PlanChain& limb, int joint) const;

    Vec3 at(BodyJoint joint, Side side = Side::Centre) const { return places.col(index_of(joint, side)); }

    /// From the joint to the end of its bone.
    Vec3 bone(BodyJoint joint, Side side = Side::Centre) const {
        return places.col(index_of(joint, side) + 1) - at(joint, side);
    }

    double trunk_length() const { return bone(BodyJoint::Hips).norm() + bone(BodyJoint::Waist).norm(); }

    /// Along the hind legs from the hip to the joint that is planted; the mean of the two sides.
    double leg_length() const;

    /// Along the bones from the sole to the crown, so the same in any pose.
    double stature() const;
};

/// The rotation from the world's axes to the body's, in which it has its left at +X, is upright and faces +Z.
Mat3 body_axes(const BodyJoints& body);

/// Gives each bone and its twin their mean length, keeping their directions.
void equalise_sides(BodyJoints& body);

/// Puts each pair of joints at each other's reflection, and the trunk's on the plane.
void mirror_joints(BodyJoints& body, const Plane& plane);

/// As an artist would say it: "left elbow".
std::string joint_name(int index, BodyKind kind);

} // namespace marrow
