#include "core/anatomy/standard_skeleton.h"

#include "core/base/assertion.h"
#include "core/base/tree.h"

/// Reads a plan's joints off an artist's skeleton, which may lack some of its bones and has no tips.
namespace marrow {
namespace {

/// From the hip joints to the neck. Artists put the hips' own joint anywhere from the floor to the navel, so it is not
/// read.
constexpr double hips_rise = 0.12;

/// In trunks, from the head's joint to its tip.
constexpr double usual_head_length = 0.35;

/// A last bone's own tail is its tip if it reaches this part of the usual way. Many files give such bones no length.
constexpr double least_tip_reach = 0.3;

/// In usual lengths. A joint further off is a prop's or a ponytail's.
constexpr double most_tip_reach = 3;

/// Where a chain's last bone ends: at the furthest joint below it, or else as far on as `usual`.
Vec3 tip_of(const Skeleton& skeleton, int bone, const Vec3& usual) {
    const std::vector<int> parents = parents_of(skeleton);
    const Vec3& joint = skeleton[bone].joint;
    const bool points_along = (skeleton[bone].tail() - joint).dot(usual) > least_tip_reach * usual.squaredNorm();
    // A file aims a bone at its child, and an eye or a pigtail is not the way that a head points.
    const auto is_on_head = [](const Bone& other) {
        const BodyPart part = other.role.part;
        return group_of(part) == PartGroup::Face || part == BodyPart::Hair || part == BodyPart::Ear;
    };
    const bool aims_aside = std::ranges::any_of(skeleton, [&](const Bone& other) {
        return is_on_head(other) && other.joint.isApprox(skeleton[bone].tail(), 1e-4);
    });
    Vec3 tip = points_along && !aims_aside ? skeleton[bone].tail() : Vec3(joint + usual);
    for (int other = bone + 1; other < count_of(skeleton); ++other) {
        if ((skeleton[other].joint - tip).dot(usual) > 0 && !is_on_head(skeleton[other]) &&
            descends_from(parents, other, bone) &&
            (skeleton[other].joint - joint).norm() < most_tip_reach * usual.norm())
            tip = skeleton[other].joint;
    }
    return tip;
}

/// The bone that starts at the joint, or -1.
int bone_at_joint(const Skeleton& skeleton, const PlanChain& chain, int joint) {
    return chain.role(joint).is_known() ? find_role(skeleton, chain.role(joint)) : -1;
}

/// False if the skeleton lacks a bone that the limb needs.
bool read_limb(const Skeleton& skeleton, const PlanChain& limb, const Vec3& front, BodyJoints& body) {
    for (int joint = 0; joint < limb.joint_count(); ++joint) {
        auto place = body.places.col(limb.first_joint + joint);
        if (const int bone = bone_at_joint(skeleton, limb, joint); bone >= 0) {
            place = skeleton[bone].joint;
            continue;
        }
        const std::optional<Extrapolation>& guess = limb.joints[joint].if_missing;
        if (!guess)
            return false;
        MARROW_ASSERT(joint >= limb_end);
        const double lower_length = joint > limb_end ? body.bone(limb, limb_hinge).norm() : 0;
        const Vec3 usual = guess->ahead * lower_length * front + guess->along * body.bone(limb, joint - 2);
        const int last_bone = joint + 1 == limb.joint_count() ? bone_at_joint(skeleton, limb, joint - 1) : -1;
        place = last_bone >= 0 ? tip_of(skeleton, last_bone, usual) : Vec3(body.at(limb, joint - 1) + usual);
    }
    return true;
}

std::optional<BodyJoints> read_joints(const Skeleton& skeleton, BodyJoints body) {
    using enum BodyJoint;
    const BodyPlan& plan = body.plan();
    body.places = Points::Zero(3, plan.joint_count());
    const auto read_limbs = [&](const Vec3& front) {
        return std::ranges::all_of(plan.limbs(),
                                   [&](const PlanChain& limb) { return read_limb(skeleton, limb, front, body); });
    };
    const int head = find_role(skeleton, {BodyPart::Head});
    // The limbs say where the front is, and the front where their missing toes are, so they are read twice.
    if (head < 0 || !read_limbs(Vec3::Zero()))
        return std::nullopt;
    const int neck = find_role(skeleton, {BodyPart::Neck});
    const Vec3 groin = body.middle(plan.hind_limb(), limb_top);
    body.places.col(index_of(Head)) = skeleton[head].joint;
    body.places.col(index_of(Neck)) =
        neck >= 0 ? skeleton[neck].joint : Vec3((body.middle(plan.front_limb(), limb_top) + body.at(Head)) / 2);
    body.places.col(index_of(Hips)) = groin + hips_rise * (body.at(Neck) - groin);
    body.places.col(index_of(Waist)) = (body.at(Hips) + body.at(Neck)) / 2;
    const Mat3 to_world = body_axes(body).transpose();
    body.places.col(index_of(HeadTip)) =
        tip_of(skeleton, head, usual_head_length * body.trunk_length() * Vec3(to_world * plan.head_points));
    read_limbs(to_world.col(2));
    return body;
}

} // namespace

std::optional<BodyJoints> body_joints_of(const Skeleton& skeleton, BodyKind kind) {
    return find_plan(kind) != nullptr ? read_joints(skeleton, {kind}) : std::nullopt;
}

std::optional<BodyJoints> body_joints_of(const Skeleton& skeleton, std::shared_ptr<const BodyPlan> plan) {
    MARROW_ASSERT(plan != nullptr);
    const BodyKind kind = plan->kind;
    return read_joints(skeleton, {.kind = kind, .own_plan = std::move(plan)});
}

} // namespace marrow
