#pragma once

#include "core/rig/skeleton.h"
#include "core/rig/skin_weights.h"

namespace marrow {

struct RegressorOptions {
    double locality = 1e-2; ///< Cost of using a node that is far from the joint, or that its two bones do not move.
    double sparsity = 1e-3; ///< Cost of using any node. It spreads a joint over a ring of them.
};

/// The joint regressor of Musoni 2021: N x J, so that each joint is its column's blend of the nodes. Its terms for
/// reconstruction, locality, sparsity and a sum of one are all quadratic, and the two that couple nodes have rank
/// four, so each joint takes one 4 x 4 solve.
/// @param skeleton in the space of `nodes`.
Eigen::MatrixXd fit_regressor(const Points& nodes, const SkinWeights& weights, const Skeleton& skeleton,
                              const RegressorOptions& options = {});

} // namespace marrow
