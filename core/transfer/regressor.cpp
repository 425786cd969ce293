#include "core/transfer/regressor.h"

#include "core/base/assertion.h"
#include "core/numerics/dense_solver.h"

#include <algorithm>

namespace marrow {

Eigen::MatrixXd fit_regressor(const Points& nodes, const SkinWeights& weights, const Skeleton& skeleton,
                              const RegressorOptions& options) {
    MARROW_ASSERT(count_of(nodes) > 0 && weights.vertex_count() == count_of(nodes));
    // The paper's mask, made soft: a node that the joint's two bones do not move counts as eight times as far away.
    constexpr int mask_penalty = 7;
    constexpr double mask_sharpness = 4.0; // A quarter of a node's weight puts it wholly within the mask.
    constexpr double least_radius = 1e-12; // Against division by zero.
    Eigen::MatrixXd regressor(nodes.cols(), skeleton.size());
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const Points offsets = nodes.colwise() - skeleton[bone].joint;
        Eigen::ArrayXd distances = offsets.colwise().norm();
        for (int node = 0; node < count_of(nodes); ++node) {
            const float weight = weights.weight(node, bone) + weights.weight(node, skeleton[bone].parent);
            const double mask = std::min(1.0, mask_sharpness * weight);
            distances[node] *= 1 + mask_penalty * (1 - mask);
        }
        // The ring of skin around the joint, taken as the nearest hundredth of the nodes, sets the scale of "near".
        Eigen::ArrayXd sorted = distances;
        const Eigen::Index ring = std::min<Eigen::Index>(sorted.size() / 100, sorted.size() - 1);
        std::nth_element(sorted.begin(), sorted.begin() + ring, sorted.end());
        const double radius = sorted[ring] + least_radius;

        // By Woodbury's identity r = D⁻¹ U (Uᵀ D⁻¹ U + I)⁻¹ (0, 0, 0, 1)ᵀ, with D the diagonal costs, and U a row for
        // each node: its offset, and a one.
        const Eigen::VectorXd inverse_costs =
            (options.sparsity + options.locality * (distances / (2 * radius)).pow(4)).inverse();
        const Eigen::MatrixXd rows = (offsets / radius).colwise().homogeneous().transpose();
        const Eigen::MatrixXd weighted_rows = inverse_costs.asDiagonal() * rows;
        regressor.col(bone) = product(
            weighted_rows, solve_positive(transposed_product(rows, weighted_rows) + Eigen::MatrixXd::Identity(4, 4),
                                          Eigen::Vector4d::UnitW()));
        regressor.col(bone) /= regressor.col(bone).sum();
    }
    return regressor;
}

} // namespace marrow
