#include "core/transfer/regressor.h"

#include "core/numerics/dense_solver.h"

#include <algorithm>

namespace marrow {

Eigen::MatrixXd fit_regressor(const Points& nodes, const SkinWeights& weights, const Skeleton& skeleton,
                              const RegressorOptions& options) {
    Eigen::MatrixXd regressor(nodes.cols(), skeleton.size());
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const Points offsets = nodes.colwise() - skeleton[bone].joint;
        Eigen::ArrayXd distances = offsets.colwise().norm();
        for (int node = 0; node < count_of(nodes); ++node)
            distances[node] *= 1 + 7 * (1 - std::min(1.0, 4.0 * (weights.weight(node, bone) +
                                                                 weights.weight(node, skeleton[bone].parent))));
        // The ring of skin around the joint sets the scale of "near".
        Eigen::ArrayXd sorted = distances;
        const Eigen::Index ring = std::min<Eigen::Index>(sorted.size() / 100, sorted.size() - 1);
        std::nth_element(sorted.begin(), sorted.begin() + ring, sorted.end());
        const double radius = sorted[ring] + 1e-12;

        // By Woodbury's identity, with D the diagonal costs and U the offsets above a row of ones.
        const Eigen::VectorXd freedom =
            (options.sparsity + options.locality * (distances / (2 * radius)).pow(4)).inverse();
        const Eigen::MatrixXd rows = (offsets / radius).colwise().homogeneous().transpose();
        const Eigen::MatrixXd spread = freedom.asDiagonal() * rows;
        regressor.col(bone) =
            product(spread, solve_positive(transposed_product(rows, spread) + Eigen::MatrixXd::Identity(4, 4),
                                           Eigen::Vector4d::UnitW()));
        regressor.col(bone) /= regressor.col(bone).sum();
    }
    return regressor;
}

} // namespace marrow
