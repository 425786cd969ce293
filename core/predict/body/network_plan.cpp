#include "core/predict/body/network_plan.h"

#include "core/base/assertion.h"

#include <algorithm>

namespace marrow {

double plan_probability(const BodyAnswer& answer, BodyKind kind) {
    constexpr std::array classes{BodyKind::Free, BodyKind::Humanoid, BodyKind::Quadruped}; // As it was trained.
    return answer.kinds[std::ranges::find(classes, kind) - classes.begin()];
}

BodyKind likeliest_plan(const BodyAnswer& answer) {
    return std::ranges::max_element(standard_plans(), {},
                                    [&](const BodyPlan& plan) { return plan_probability(answer, plan.kind); })
        ->kind;
}

std::vector<int> network_joints(const BodyPlan& plan) {
    std::vector<int> joints = all_indices(trunk_joint_count);
    for (const PlanChain& limb : plan.limbs()) {
        const auto [top, tip] = limb.kind == ChainKind::Arm ? std::pair(BodyJoint::UpperArm, BodyJoint::HandTip)
                                                            : std::pair(BodyJoint::Thigh, BodyJoint::ToeTip);
        MARROW_ASSERT(limb.pair == 0 && limb.joint_count() == index_of(tip) - index_of(top) + 1);
        for (int joint = 0; joint < limb.joint_count(); ++joint)
            joints.push_back(index_of(top, limb.side) + joint);
    }
    return joints;
}

BodyJoints filled_plan(BodyKind kind, const Points& joints) {
    MARROW_ASSERT(count_of(joints) == body_joint_count);
    BodyJoints body{kind};
    body.places = gather(joints, network_joints(body.plan()));
    return body;
}

int first_region_of(const PlanChain& limb) {
    MARROW_ASSERT(limb.kind != ChainKind::Trunk);
    return index_of(limb.kind == ChainKind::Arm ? SkinRegion::UpperArm : SkinRegion::Thigh, limb.side);
}

int region_of(const Role& role) {
    switch (role.part) {
    case BodyPart::Head:
        return index_of(SkinRegion::Head);
    case BodyPart::UpperArm:
        return index_of(SkinRegion::UpperArm, role.side);
    case BodyPart::Forearm:
        return index_of(SkinRegion::Forearm, role.side);
    case BodyPart::Hand:
    case BodyPart::Paw:
        return index_of(SkinRegion::Hand, role.side);
    case BodyPart::Thigh:
        return index_of(SkinRegion::Thigh, role.side);
    case BodyPart::Shin:
        return index_of(SkinRegion::Shin, role.side);
    case BodyPart::Foot:
    case BodyPart::Toes:
        return index_of(SkinRegion::Foot, role.side);
    default:
        return index_of(SkinRegion::Torso);
    }
}

int first_joint_of(int region, const BodyPlan& plan) {
    MARROW_ASSERT(region >= 0 && region < body_region_count);
    for (const PlanChain& limb : plan.limbs()) {
        if (const int joint = region - first_region_of(limb); joint >= limb_top && joint <= limb_end)
            return limb.first_joint + joint;
    }
    return index_of(region == index_of(SkinRegion::Head) ? BodyJoint::Head : BodyJoint::Hips);
}

} // namespace marrow
