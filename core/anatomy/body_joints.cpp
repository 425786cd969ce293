#include "core/anatomy/body_joints.h"

namespace marrow {

double BodyJoints::leg_length() const {
    double sum = 0;
    for (const Side side : both_sides)
        sum += bone(BodyJoint::Thigh, side).norm() + bone(BodyJoint::Shin, side).norm() +
               (kind == BodyKind::Quadruped ? bone(BodyJoint::Foot, side).norm() : 0);
    return sum / 2;
}

double BodyJoints::stature() const {
    const double leg = (bone(BodyJoint::Thigh, Side::Left).norm() + bone(BodyJoint::Shin, Side::Left).norm() +
                        bone(BodyJoint::Thigh, Side::Right).norm() + bone(BodyJoint::Shin, Side::Right).norm()) /
                       2;
    constexpr double pelvis_and_foot = 1.15; // What they add to a leg.
    return pelvis_and_foot * leg + trunk_length() + bone(BodyJoint::Neck).norm() + bone(BodyJoint::Head).norm();
}

Mat3 body_axes(const BodyJoints& body) {
    const auto across = [&](BodyJoint joint) {
        return (body.at(joint, Side::Left) - body.at(joint, Side::Right)).normalized();
    };
    const auto middle = [&](BodyJoint joint) -> Vec3 {
        return (body.at(joint, Side::Left) + body.at(joint, Side::Right)) / 2;
    };
    const Vec3 left = across(BodyJoint::Thigh) + across(BodyJoint::UpperArm);
    Vec3 front = (middle(BodyJoint::UpperArm) - body.at(BodyJoint::Hips)).normalized();
    Vec3 up = front.cross(left).normalized();
    if (body.kind != BodyKind::Quadruped) {
        constexpr double legs_share = 0.7; // The network was trained with bodies turned to just these axes.
        up = ((body.at(BodyJoint::Neck) - body.at(BodyJoint::Hips)).normalized() +
              legs_share * (body.at(BodyJoint::Hips) - middle(BodyJoint::Foot)).normalized())
                 .normalized();
        front = left.cross(up).normalized();
    }
    Mat3 axes;
    axes << up.cross(front).transpose(), up.transpose(), front.transpose();
    return axes.determinant() > 0.5 ? axes : Mat3::Identity();
}

void equalise_sides(BodyJoints& body) {
    const BodyJoints before = body;
    for (const auto& [top, middle] :
         {std::pair{BodyJoint::UpperArm, BodyJoint::Forearm}, {BodyJoint::Thigh, BodyJoint::Shin}}) {
        const auto mean_length = [&](BodyJoint joint) {
            return (before.bone(joint, Side::Left).norm() + before.bone(joint, Side::Right).norm()) / 2;
        };
        for (const Side side : both_sides) {
            // Outward from the elbow or knee, which is the surest of the three.
            const Vec3 hinge = before.at(middle, side);
            body.places.col(index_of(top, side)) = hinge - mean_length(top) * before.bone(top, side).normalized();
            body.places.col(index_of(middle, side) + 1) =
                hinge + mean_length(middle) * before.bone(middle, side).normalized();
        }
    }
}

void mirror_joints(BodyJoints& body, const Plane& plane) {
    const Points before = body.places;
    for (int joint = 0; joint < body_joint_count; ++joint)
        body.places.col(joint) = (before.col(joint) + plane.reflect(before.col(twin_joint(joint)))) / 2;
}

std::string joint_name(int index, BodyKind kind) {
    constexpr std::array human{"hips",  "waist",      "neck", "head", "crown", "shoulder", "elbow",
                               "wrist", "fingertips", "hip",  "knee", "ankle", "toes",     "toe tips"};
    constexpr std::array animal{"hips",      "back",       "neck", "head", "nose", "shoulder", "front knee",
                                "front paw", "front toes", "hip",  "knee", "hock", "hind paw", "hind toes"};
    const bool is_right = index >= trunk_joint_count + side_joint_count;
    return std::string(index < trunk_joint_count ? ""
                       : is_right                ? "right "
                                                 : "left ") +
           (kind == BodyKind::Quadruped ? animal : human)[is_right ? twin_joint(index) : index];
}

} // namespace marrow
