#include "core/predict/body/body_checks.h"

#include "core/predict/body/skin_regions.h"

#include <algorithm>

namespace marrow {

std::vector<std::string> missing_parts(const FoundBody& found) {
    constexpr double least_share = 0.006; // Of the skin. A child's arm has ten times as much.
    const Eigen::VectorXd shares = found.regions.array().square().rowwise().mean().cast<double>();
    const bool is_animal = found.joints.kind == BodyKind::Quadruped;
    std::vector<std::string> missing;
    if (shares[index_of(SkinRegion::Head)] < least_share)
        missing.emplace_back("head");
    for (const Side side : both_sides) {
        const std::string word = side == Side::Left ? "left " : "right ";
        if (shares.segment<3>(index_of(SkinRegion::UpperArm, side)).sum() < least_share)
            missing.push_back(word + (is_animal ? "front leg" : "arm"));
        if (shares.segment<3>(index_of(SkinRegion::Thigh, side)).sum() + shares[index_of(SkinRegion::Skirt)] <
            least_share)
            missing.push_back(word + (is_animal ? "hind leg" : "leg"));
    }
    return missing;
}

std::vector<std::string> doubtful_joints(const FoundBody& found, const std::vector<bool>& settled) {
    constexpr double most_spread = 0.05;       // In statures: a joint that is off by twice this is of no use.
    constexpr double most_lopsidedness = 0.07; // In statures, between a bone and its twin.
    const BodyJoints& body = found.joints;
    const auto length = [&](int joint) { return (body.places.col(joint + 1) - body.places.col(joint)).norm(); };
    std::vector<std::string> doubtful;
    for (int region = index_of(SkinRegion::Head); region < body_region_count; ++region) {
        const int joint = first_joint_of(region);
        const bool is_lopsided =
            std::abs(length(joint - 1) - length(twin_joint(joint - 1))) > most_lopsidedness * body.stature() &&
            joint != index_of(BodyJoint::UpperArm, Side::Left) && joint != index_of(BodyJoint::UpperArm, Side::Right) &&
            joint != index_of(BodyJoint::Thigh, Side::Left) && joint != index_of(BodyJoint::Thigh, Side::Right);
        if ((settled.empty() || !settled[joint]) &&
            (found.spreads[joint] > most_spread * body.stature() || is_lopsided))
            doubtful.push_back(joint_name(joint, body.kind));
    }
    return doubtful;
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
