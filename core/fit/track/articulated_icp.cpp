#include "core/fit/track/articulated_icp.h"

#include "core/base/tree.h"
#include "core/fit/track/pose_equations.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow {
namespace {

/// How much sliding along the surface counts, beside leaving it.
constexpr double tangential_share = 0.2;

/// The gap across the surface counts in full, and that along it little, as both sets of points are sparse.
double gap(const Vec3& offset, const Vec3& normal) {
    const double across = offset.dot(normal);
    return std::sqrt(across * across + (normal.isZero() ? 1 : 0.2) * (offset.squaredNorm() - across * across));
}

} // namespace

OrientedPoints SkinSamples::posed(const Pose& pose) const {
    const std::vector<Transform> transforms = skinning_transforms(skeleton, pose);
    OrientedPoints result = rest;
    for (int sample = 0; sample < weights.vertex_count(); ++sample) {
        const Transform blended = blend(weights[sample], transforms);
        result.positions.col(sample) = blended * Vec3(rest.positions.col(sample));
        result.normals.col(sample) = (blended.linear() * rest.normals.col(sample)).normalized();
    }
    return result;
}

PointCloud::PointCloud(Points all, int probe_count)
    : points(std::move(all)), search(points.cast<float>()), probes(3, std::min(probe_count, count_of(points))) {
    for (int i = 0; i < count_of(probes); ++i)
        probes.col(i) = points.col(1L * i * count_of(points) / count_of(probes));
}

Pose fit_closest_points(const SkinSamples& skin, const PointCloud& cloud, Pose pose, const IcpOptions& options) {
    const std::vector<int> parents = parents_of(skin.skeleton);
    std::vector<int> moving = all_indices(skin.weights.vertex_count());
    std::erase_if(moving, [&](int sample) {
        return options.limb >= 0 && !descends_from(parents, skin.weights.leading_bone(sample), options.limb);
    });
    if (moving.empty())
        return pose;
    const Pose start = pose;
    for (int iteration = 0; iteration < options.iterations; ++iteration) {
        poll_cancellation();
        const double reach = options.first_reach * std::pow(options.last_reach / options.first_reach,
                                                            iteration / std::max(1.0, options.iterations - 1.0));
        const OrientedPoints posed = skin.posed(pose);
        std::vector<Pull> pulls(skin.weights.vertex_count());
        const auto draw = [&](int sample, const Vec3& goal, double share) {
            const Vec3 offset = goal - posed.positions.col(sample);
            const double weight = share / (1 + std::pow(gap(offset, posed.normals.col(sample)) / reach, 2));
            pulls[sample].weight += weight;
            pulls[sample].offset += weight * offset;
        };
        const std::vector<int> partners = cloud.search.find(gather(posed.positions, moving).cast<float>());
        for (int i = 0; i < count_of(moving); ++i) {
            // Squared, so that skin over a hole is not dragged to its rim.
            const Vec3 goal = cloud.points.col(partners[i]);
            draw(moving[i], goal,
                 1 / (1 + (goal - posed.positions.col(moving[i])).squaredNorm() / (4 * reach * reach)));
        }
        const std::vector<int> nearest = NearestColumn(posed.positions.cast<float>()).find(cloud.probes.cast<float>());
        for (int probe = 0; probe < count_of(nearest); ++probe)
            draw(nearest[probe], cloud.probes.col(probe), 1);

        PoseEquations equations(skin, pose, options.limb);
        for (const int sample : moving) {
            const Vec3 normal = posed.normals.col(sample);
            equations.add(sample,
                          normal * normal.transpose() + (normal.isZero() ? 1 : tangential_share) * Mat3::Identity(),
                          pulls[sample]);
        }
        pose = equations.step(std::move(pose), start, 2e-3);
    }
    return pose;
}

Pose fit_handles(const SkinSamples& skin, Pose pose, std::span<const Handle> handles) {
    const Pose start = pose;
    for (int iteration = 0; iteration < 30; ++iteration) {
        const OrientedPoints posed = skin.posed(pose);
        PoseEquations equations(skin, pose, -1);
        for (const auto& [sample, goal] : handles)
            equations.add(sample, Mat3::Identity(), {1, goal - posed.positions.col(sample)});
        pose = equations.step(std::move(pose), start, 1e-3);
    }
    return pose;
}

double Distances::cost() const {
    constexpr double scale = 0.01;
    const auto robust_mean = [&](const Eigen::VectorXd& gaps) {
        return (gaps / scale).array().square().log1p().mean();
    };
    return 0.5 * robust_mean(of_samples) + robust_mean(of_probes);
}

Distances measure_distances(const SkinSamples& skin, const PointCloud& cloud, const Pose& pose) {
    const OrientedPoints posed = skin.posed(pose);
    const std::vector<int> partners = cloud.search.find(posed.positions.cast<float>());
    const std::vector<int> nearest = NearestColumn(posed.positions.cast<float>()).find(cloud.probes.cast<float>());
    Distances distances{Eigen::VectorXd(partners.size()), Eigen::VectorXd(nearest.size())};
    for (int sample = 0; sample < count_of(partners); ++sample)
        distances.of_samples[sample] =
            gap(cloud.points.col(partners[sample]) - posed.positions.col(sample), posed.normals.col(sample));
    for (int probe = 0; probe < count_of(nearest); ++probe)
        distances.of_probes[probe] =
            gap(cloud.probes.col(probe) - posed.positions.col(nearest[probe]), posed.normals.col(nearest[probe]));
    return distances;
}

} // namespace marrow
