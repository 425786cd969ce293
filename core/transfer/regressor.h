#pragma once

#include "core/rig/skeleton.h"
#include "core/rig/skin_weights.h"

namespace marrow {

struct RegressorOptions {
    double locality = 1e-2; ///< Cost of using a node that is far from the joint, or that its two bones do not move.
    double sparsity = 1e-3; ///< Cost of using any node. It spreads a joint over a ring of them.
};

/// The joint regressor of Musoni 2021, section 4.2: N x J, so that each joint is its column's blend of the nodes.
/// A column r minimises the terms for reconstruction, a sum of one, sparsity and locality,
///     |Σ r_i (x_i - joint)|² / radius² + (Σ r_i - 1)² + Σ (sparsity + locality · (d_i / 2 radius)⁴) r_i²
/// with d_i a node's distance from the joint, and radius that of the ring of skin around it. The two terms that couple
/// nodes have rank four, so each joint takes one 4 x 4 solve.
/// @param skeleton in the space of `nodes`.
Eigen::MatrixXd fit_regressor(const Points& nodes, const SkinWeights& weights, const Skeleton& skeleton,
                              const RegressorOptions& options = {});

} // namespace marrow
