#pragma once

#include "core/numerics/lanes.h"

namespace marrow {

/// Exact nearest neighbours among keys whose first three dimensions are a place and decide most of the distance. Blocks
/// of near places are skipped by their boxes. For thousands of keys it is ten times as fast as `NearestColumn`.
class BoxedSearch {
public:
    /// @param keys D x N, with D >= 3 and N > 0.
    explicit BoxedSearch(const Eigen::MatrixXf& keys);

    /// For each column of `queries`, the index of the nearest key.
    std::vector<int> find(const Eigen::MatrixXf& queries) const;

private:
    int dimensions_;
    std::vector<int> order_;         ///< The keys, block by block.
    std::vector<Lanes> keys_;        ///< For each block, each dimension.
    std::vector<Lanes> boxes_;       ///< For each run of blocks, the three lows and then the three highs.
    std::vector<Lanes> outer_boxes_; ///< Likewise, around whole runs.
};

} // namespace marrow
