#pragma once

#include "core/base/geometry.h"

#include <functional>
#include <memory>

namespace marrow {

/// Nearest neighbours among points of any dimension. Queries may run on many threads.
class PointSearch {
public:
    using Query = Eigen::Ref<const Eigen::VectorXd>;

    /// @param points D x N, with N > 0.
    explicit PointSearch(Eigen::MatrixXd points);
    ~PointSearch();
    PointSearch(PointSearch&&) noexcept;
    PointSearch& operator=(PointSearch&&) noexcept;

    int nearest(const Query& query) const;

    /// At most `count` points, nearest first.
    std::vector<int> nearest(const Query& query, int count) const;

    /// The nearest point that `accepts` takes, or -1.
    int nearest_if(const Query& query, const std::function<bool(int)>& accepts) const;

private:
    struct Index;
    std::unique_ptr<Index> index_;
};

} // namespace marrow
