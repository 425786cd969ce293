#pragma once

#include "core/numerics/boxed_search.h"

#include <optional>

namespace marrow {

/// Nearest neighbours by brute force, a block at a time. It beats a tree for a few thousand points that move, or that
/// have many dimensions. More points than that in space are left to a `BoxedSearch`.
class NearestColumn {
public:
    /// @param points D x N, with N > 0.
    explicit NearestColumn(const Eigen::MatrixXf& points);

    /// For each column of `queries`, the index of the nearest point.
    std::vector<int> find(const Eigen::MatrixXf& queries) const;

private:
    int dimensions_;
    std::optional<BoxedSearch> boxes_;
    std::vector<Lanes> blocks_; ///< For each block of points: half their squared norms, then each coordinate.
};

} // namespace marrow
