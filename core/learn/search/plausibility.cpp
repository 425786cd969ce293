#include "core/learn/search/plausibility.h"

#include "core/base/rotation.h"

#include <algorithm>

namespace marrow {
namespace {

/// A measure is no fault at `fine`, and a whole one at `odd`.
struct Tolerance {
    double fine;
    double odd;

    double operator()(double measure) const { return std::clamp((measure - fine) / (odd - fine), 0.0, 1.0); }
};

constexpr Tolerance joint_offset{0.5, 1.2};  ///< In radii of the bending skin. A hip lies well to one side of its own.
constexpr Tolerance joint_spacing{0.6, 0.2}; ///< Likewise.
constexpr Tolerance slenderness{4, 7};       ///< Length over width: a shin has about 4, and a whole leg 7.
constexpr Tolerance fork_girth{0.7, 0.4};    ///< Over that of its thickest neighbour.

/// The moments of some weighted skin.
struct SkinMoments {
    Eigen::Matrix4f sums = Eigen::Matrix4f::Zero();

    bool is_empty() const { return !(sums(3, 3) > 0); }
    Vec3 centre() const { return sums.col(3).hnormalized().cast<double>(); }
    Mat3 covariance() const {
        return (sums.topLeftCorner<3, 3>() / sums(3, 3)).cast<double>() - centre() * centre().transpose();
    }
    double radius() const { return std::sqrt(std::max(covariance().trace(), 1e-10)); }

    /// The standard deviations along it and across it.
    std::pair<double, double> length_and_girth() const {
        if (is_empty())
            return {0, 1e-5};
        const Mat3 spread = covariance();
        const Vec3 axis = principal_axes(spread).col(0);
        const double along = std::max(0.0, axis.dot(spread * axis));
        return {std::sqrt(along), std::sqrt(std::max((spread.trace() - along) / 2, 1e-10))};
    }
};

} // namespace

Oddities find_oddities(const Model& model, const Level& level) {
    if (std::ranges::count(model.traits, BoneMode::Free, &Model::Trait::mode) > 0)
        return {};
    const Body& body = model.bodies[0];
    std::vector<SkinMoments> regions(model.bones());
    std::vector<SkinMoments> bends(model.bones()); // Shared with the parent.
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const Eigen::Vector4f point = body.bind[vertex].homogeneous();
        const Eigen::Matrix4f square = level.masses[vertex] * point * point.transpose();
        const auto influences = model.weights[vertex];
        regions[influences[0].bone].sums += square;
        for (const auto& [bone, weight] : influences) {
            for (const auto& [other, share] : influences) {
                if (other == model.parents[bone])
                    bends[bone].sums += weight * share * square;
            }
        }
    }
    std::vector<std::pair<double, double>> sizes(regions.size());
    std::ranges::transform(regions, sizes.begin(), &SkinMoments::length_and_girth);
    std::vector<std::vector<int>> neighbours(model.bones());
    for (int bone = 0; bone < model.bones(); ++bone) {
        if (const int parent = model.parents[bone]; parent >= 0) {
            neighbours[bone].push_back(parent);
            neighbours[parent].push_back(bone);
        }
    }

    Oddities oddities;
    const auto bend_between = [&](int a, int b) -> const SkinMoments& { return bends[model.parents[a] == b ? a : b]; };
    for (int bone = 0; bone < model.bones(); ++bone) {
        const auto [length, girth] = sizes[bone];
        const std::vector<int>& next = neighbours[bone];
        if (model.parents[bone] >= 0)
            oddities.joints_off_axis +=
                bends[bone].is_empty()
                    ? 1
                    : joint_offset((body.joints[bone] - bends[bone].centre()).norm() / bends[bone].radius());
        if (next.size() == 1 && neighbours[next[0]].size() > 2)
            oddities.stiff_limbs += slenderness(length / girth);
        if (next.size() == 2 && !bend_between(bone, next[0]).is_empty() && !bend_between(bone, next[1]).is_empty())
            oddities.crowded_joints +=
                joint_spacing((model.joint_between(bone, next[0]) - model.joint_between(bone, next[1])).norm() /
                              std::min(bend_between(bone, next[0]).radius(), bend_between(bone, next[1]).radius()));
        if (next.size() > 2)
            oddities.forks_in_limbs += fork_girth(
                girth / sizes[std::ranges::max(next, {}, [&](int other) { return sizes[other].second; })].second);
    }
    return oddities;
}

} // namespace marrow
