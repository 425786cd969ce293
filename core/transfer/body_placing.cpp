#include "core/transfer/body_placing.h"

#include "core/anatomy/stance.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"

namespace marrow {
namespace {

/// In statures: a loose bone this near a joint is that joint's target or socket.
constexpr double beside_joint = 0.05;

} // namespace

BodyWarp::BodyWarp(const BodyJoints& from, const BodyJoints& to, const Vec3& from_ground, const Vec3& to_ground)
    : from_(standard_skeleton(from)), to_(standard_skeleton(to)),
      heading_(upright_turn(to).conjugate() * upright_turn(from)), from_ground_(from_ground), to_ground_(to_ground),
      scale_(to.leg_length() / from.leg_length()), stature_(from.stature()) {}

std::vector<int> BodyWarp::anchors(const Skeleton& skeleton, const std::vector<bool>& deforms) const {
    std::vector<int> anchors;
    for (const Bone& bone : skeleton) {
        const auto apart = [&](int other) {
            return distance_to_segment(bone.joint, from_[other].joint, from_[other].tail());
        };
        std::vector<int> candidates = all_indices(count_of(from_));
        const bool is_trunk = group_of(bone.role.part) == PartGroup::Trunk;
        int anchor = is_standard(bone.role) ? find_role(from_, bone.role) : bone.parent < 0 ? -1 : anchors[bone.parent];
        if (is_trunk) {
            std::erase_if(candidates, [&](int other) { return group_of(from_[other].role.part) != PartGroup::Trunk; });
            anchor = bone.role == Role{BodyPart::Neck} ? anchor : std::ranges::min(candidates, {}, apart);
        } else if (const int nearest = std::ranges::min(candidates, {}, apart); anchor < 0 && bone.parent >= 0) {
            anchor = deforms[anchors.size()] || apart(nearest) < beside_joint * stature_ ? nearest : -1;
        }
        anchors.push_back(anchor);
    }
    return anchors;
}

Vec3 BodyWarp::warped(const Vec3& point, int anchor) const {
    if (anchor < 0)
        return to_ground_ + scale_ * (heading_ * (point - from_ground_));
    const double along = to_[anchor].length / std::max(1e-300, from_[anchor].length);
    // A head or a hand grows as a whole; a limb may be long without being thick.
    const bool is_end = std::ranges::count(from_, anchor, &Bone::parent) == 0;
    const double across = is_end ? std::sqrt(along * scale_) : scale_;
    return to_[anchor].frame() * (from_[anchor].frame().inverse() * point).cwiseProduct(Vec3(across, along, across));
}

Quat BodyWarp::rotation(int anchor) const {
    return anchor < 0 ? heading_ : to_[anchor].axes * from_[anchor].axes.conjugate();
}

void lay_chain_along(Skeleton& skeleton, std::span<const int> chain, std::span<const Vec3> line) {
    MARROW_ASSERT(!chain.empty() && line.size() > 1);
    std::vector<double> starts{0};
    for (std::size_t i = 1; i < chain.size(); ++i)
        starts.push_back(starts.back() + (skeleton[chain[i]].joint - skeleton[chain[i - 1]].joint).norm());
    const double whole = starts.back() + skeleton[chain.back()].length;
    double length = 0;
    for (std::size_t i = 1; i < line.size(); ++i)
        length += (line[i] - line[i - 1]).norm();
    for (std::size_t i = 0; i < chain.size(); ++i) {
        double left = length * starts[i] / (whole + 1e-300);
        std::size_t piece = 0;
        for (; piece + 2 < line.size() && left > (line[piece + 1] - line[piece]).norm(); ++piece)
            left -= (line[piece + 1] - line[piece]).norm();
        skeleton[chain[i]].joint = line[piece] + left * (line[piece + 1] - line[piece]).normalized();
    }
}

} // namespace marrow
