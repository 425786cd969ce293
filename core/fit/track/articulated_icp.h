#pragma once

#include "core/mesh/elastic_fit.h"
#include "core/numerics/nearest_column.h"
#include "core/rig/rig.h"

namespace marrow {

/// About a thousand points of a rig's skin, which closest-point fitting works with. Everything is in unit space.
struct SkinSamples {
    Skeleton skeleton;
    OrientedPoints rest;
    SkinWeights weights;

    OrientedPoints posed(const Pose& pose) const;
};

/// A frame's points, in the same space.
struct PointCloud {
    PointCloud(Points all, int probe_count);

    Points points;
    NearestColumn search;
    Points probes; ///< Fewer of them, each of which looks for the skin.
};

struct IcpOptions {
    int iterations = 8;
    double first_reach = 0.05; ///< Pairs much further apart than this are outliers. It narrows as the fit goes on.
    double last_reach = 0.012;
    int limb = -1; ///< Only this bone and those below it move; -1 for all.
};

/// Gauss-Newton on closest points in both directions, with Cauchy weights. Holes leave some of the skin with no
/// partner and outliers leave some points with none; both are discounted alike. Use it where no vertices correspond:
/// the pairs change in every step, so there are no moments to keep as in pose/pose_solver.h.
Pose fit_closest_points(const SkinSamples& skin, const PointCloud& cloud, Pose pose, const IcpOptions& options);

/// Moves some samples toward their goals, and changes the pose no more than it must.
Pose fit_handles(const SkinSamples& skin, Pose pose, std::span<const Handle> handles);

/// How far each sample is from the cloud, and each probe from the skin.
struct Distances {
    Eigen::VectorXd of_samples;
    Eigen::VectorXd of_probes;

    /// A robust mean of both, by which poses are compared.
    double cost() const;
};

Distances measure_distances(const SkinSamples& skin, const PointCloud& cloud, const Pose& pose);

} // namespace marrow
