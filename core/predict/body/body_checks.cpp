#include "core/predict/body/body_checks.h"

#include "core/predict/body/network_plan.h"

#include <algorithm>

namespace marrow {

std::vector<std::string> missing_parts(const FoundBody& found) {
    constexpr double least_share = 0.006; // Of the skin. A child's arm has ten times as much.
    const Eigen::VectorXd shares = found.regions.array().square().rowwise().mean().cast<double>();
    std::vector<std::string> missing;
    if (shares[index_of(SkinRegion::Head)] < least_share)
        missing.emplace_back("head");
    for (const PlanChain& limb : found.joints.plan().limbs()) {
        const double hidden = limb.kind == ChainKind::Leg ? shares[index_of(SkinRegion::Skirt)] : 0;
        if (shares.segment<3>(first_region_of(limb)).sum() + hidden < least_share)
            missing.push_back(limb.name());
    }
    return missing;
}

std::vector<int> doubtful_joints(const FoundBody& found, const std::vector<bool>& settled) {
    constexpr double most_sigma = 0.05;        // In statures: a joint that is off by twice this is of no use.
    constexpr double most_lopsidedness = 0.07; // In statures, between a bone and its twin.
    const BodyJoints& body = found.joints;
    std::vector<int> doubtful;
    const auto try_joint = [&](const PlanChain& chain, int joint) {
        const auto length_above = [&](const PlanChain& own) { return body.bone(own, joint - 1).norm(); };
        const bool is_lopsided =
            joint != limb_top &&
            std::abs(length_above(chain) - length_above(body.plan().twin(chain))) > most_lopsidedness * body.stature();
        const int index = chain.first_joint + joint;
        if ((settled.empty() || !settled[index]) && (found.spreads[index] > most_sigma * body.stature() || is_lopsided))
            doubtful.push_back(index);
    };
    try_joint(body.plan().trunk(), index_of(BodyJoint::Head));
    for (const PlanChain& limb : body.plan().limbs()) {
        for (const int joint : {limb_top, limb_hinge, limb_end})
            try_joint(limb, joint);
    }
    return doubtful;
}

std::vector<int> covered_joints(const FoundBody& found) {
    constexpr double reach = 0.15;      // In statures, round the middle of the bone.
    constexpr double least_share = 0.3; // Of the skin there.
    const BodyJoints& body = found.joints;
    std::vector<int> covered;
    for (const PlanChain& limb : body.plan().limbs()) {
        for (int joint = limb_top; limb.kind == ChainKind::Leg && joint < limb_end; ++joint) {
            const Vec3 middle = body.at(limb, joint) + body.bone(limb, joint) / 2;
            const Eigen::RowVectorXf is_near =
                ((found.labelled.positions.colwise() - middle).colwise().norm().array() < reach * body.stature())
                    .cast<float>();
            if (is_near.dot(found.regions.row(index_of(SkinRegion::Skirt))) > least_share * is_near.sum())
                covered.push_back(limb.first_joint + joint);
        }
    }
    return covered;
}

std::vector<std::string> joint_names(const BodyPlan& plan, std::span<const int> joints) {
    std::vector<std::string> names;
    for (const int joint : joints)
        names.push_back(plan.joint_name(joint));
    return names;
}

std::optional<std::pair<std::string, double>> likelier_unit(double height) {
    constexpr double usual_height = 1.7;
    constexpr double tallest_giant = 12;
    if (height < tallest_giant)
        return std::nullopt;
    const std::vector<std::pair<std::string, double>> units{{"cm", 0.01}, {"mm", 0.001}, {"in", 0.0254}};
    return std::ranges::min(units, {},
                            [&](const auto& unit) { return std::abs(std::log(height * unit.second / usual_height)); });
}

} // namespace marrow
