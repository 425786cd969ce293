#include "core/anatomy/body_joints.h"

#include "core/anatomy/body_plan.h"
#include "core/base/assertion.h"

namespace marrow {
namespace {

/// What the pelvis and the foot add to a person's thigh and shin.
constexpr double pelvis_and_foot = 1.15;

/// Of the legs beside the trunk, in which way is up. The body network was trained on bodies turned to just these axes.
constexpr double legs_share_of_up = 0.7;

/// The mean over the two hind limbs of their lengths, from the top to this joint.
double hind_length(const BodyJoints& body, int last_joint) {
    const PlanChain& left = body.plan().hind_limb();
    double sum = 0;
    for (const PlanChain* limb : {&left, &body.plan().twin(left)}) {
        for (int joint = limb_top; joint < last_joint; ++joint)
            sum += body.bone(*limb, joint).norm();
    }
    return sum / 2;
}

} // namespace

const BodyPlan& BodyJoints::plan() const {
    const BodyPlan* chosen = own_plan ? own_plan.get() : find_plan(kind);
    return chosen != nullptr ? *chosen : standard_plans().front();
}

Vec3 BodyJoints::at(const PlanChain& chain, int joint) const {
    MARROW_ASSERT(joint >= 0 && joint < chain.joint_count() && chain.first_joint + joint < count_of(places));
    return places.col(chain.first_joint + joint);
}

Vec3 BodyJoints::bone(const PlanChain& chain, int joint) const {
    return at(chain, joint + 1) - at(chain, joint);
}

Vec3 BodyJoints::middle(const PlanChain& limb, int joint) const {
    return (at(limb, joint) + at(plan().twin(limb), joint)) / 2;
}

double BodyJoints::leg_length() const {
    return hind_length(*this, plan().hind_limb().ground_joint.value_or(limb_end));
}

double BodyJoints::stature() const {
    return pelvis_and_foot * hind_length(*this, limb_end) + trunk_length() + bone(BodyJoint::Neck).norm() +
           bone(BodyJoint::Head).norm();
}

Mat3 body_axes(const BodyJoints& body) {
    const BodyPlan& plan = body.plan();
    const Vec3 hips = body.at(BodyJoint::Hips);
    Vec3 left = Vec3::Zero();
    for (const PlanChain& limb : plan.left_limbs())
        left += (body.at(limb, limb_top) - body.at(plan.twin(limb), limb_top)).normalized();
    Vec3 front = (body.middle(plan.front_limb(), limb_top) - hips).normalized();
    Vec3 up = front.cross(left).normalized();
    if (plan.posture == Posture::Upright) {
        up = ((body.at(BodyJoint::Neck) - hips).normalized() +
              legs_share_of_up * (hips - body.middle(plan.hind_limb(), limb_end)).normalized())
                 .normalized();
        front = left.cross(up).normalized();
    }
    Mat3 axes;
    axes << up.cross(front).transpose(), up.transpose(), front.transpose();
    const bool is_degenerate = !(axes.determinant() > 0.5); // It is 1 for a rotation, and 0 if joints coincide.
    return is_degenerate ? Mat3::Identity() : axes;
}

void equalise_sides(BodyJoints& body) {
    const BodyJoints before = body;
    for (const PlanChain& limb : before.plan().limbs()) {
        const auto evened_bone = [&](int joint) -> Vec3 {
            const Vec3 own = before.bone(limb, joint);
            return (own.norm() + before.bone(before.plan().twin(limb), joint).norm()) / 2 * own.normalized();
        };
        // Outward from the elbow or knee, which is the surest of the three.
        body.places.col(limb.first_joint + limb_top) = before.at(limb, limb_hinge) - evened_bone(limb_top);
        body.places.col(limb.first_joint + limb_end) = before.at(limb, limb_hinge) + evened_bone(limb_hinge);
    }
}

void mirror_joints(BodyJoints& body, const Plane& plane) {
    MARROW_ASSERT(count_of(body.places) == body.plan().joint_count());
    const Points before = body.places;
    for (int joint = 0; joint < count_of(before); ++joint)
        body.places.col(joint) = (before.col(joint) + plane.reflect(before.col(body.plan().twin_of(joint)))) / 2;
}

std::string joint_name(int index, BodyKind kind) {
    return BodyJoints{kind}.plan().joint_name(index);
}

} // namespace marrow
