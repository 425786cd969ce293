#include "core/numerics/nearest_column.h"

#include "core/base/parallel.h"
#include "core/numerics/lane_choice.h"

#include <limits>

namespace marrow {
namespace {

/// Queries that share each load of the points.
constexpr int group = 4;

MARROW_VECTORISED void find_group(std::span<const Lanes> blocks, int dimensions,
                                  const std::array<const float*, group>& queries, std::array<int, group>& found) {
    std::array<Lanes, group> least;
    std::array<Lanes, group> where;
    least.fill(Lanes::all(std::numeric_limits<float>::max()));
    for (int block = 0; block * (dimensions + 1) < count_of(blocks); ++block) {
        const Lanes* points = &blocks[static_cast<std::size_t>(block) * (dimensions + 1)];
        Lanes a = points[0];
        Lanes b = a;
        Lanes c = a;
        Lanes d = a;
        for (int k = 0; k < dimensions; ++k) {
            a -= points[k + 1] * queries[0][k];
            b -= points[k + 1] * queries[1][k];
            c -= points[k + 1] * queries[2][k];
            d -= points[k + 1] * queries[3][k];
        }
        const std::array costs{a, b, c, d};
        for (int q = 0; q < group; ++q) {
            where[q] = if_less(costs[q], least[q], Lanes::all(static_cast<float>(block)), where[q]);
            least[q] = if_less(costs[q], least[q], costs[q], least[q]);
        }
    }
    for (int q = 0; q < group; ++q) {
        const int lane = least_lane(least[q]);
        found[q] = static_cast<int>(where[q][lane]) * lane_count + lane;
    }
}

} // namespace

NearestColumn::NearestColumn(const Eigen::MatrixXf& points) : dimensions_(static_cast<int>(points.rows())) {
    const auto count = static_cast<int>(points.cols());
    constexpr int worth_boxes = 1000; // With fewer, sorting the queries takes as long as trying every point.
    if (dimensions_ == 3 && count >= worth_boxes) {
        boxes_.emplace(points);
        return;
    }
    blocks_.resize(static_cast<std::size_t>(chunk_count(count, lane_count)) * (dimensions_ + 1));
    for (int i = 0; i < chunk_count(count, lane_count) * lane_count; ++i) {
        Lanes* block = &blocks_[static_cast<std::size_t>(i / lane_count) * (dimensions_ + 1)];
        block[0].set(i % lane_count, i < count ? points.col(i).squaredNorm() / 2 : std::numeric_limits<float>::max());
        if (i >= count)
            continue;
        for (int k = 0; k < dimensions_; ++k)
            block[k + 1].set(i % lane_count, points(k, i));
    }
}

std::vector<int> NearestColumn::find(const Eigen::MatrixXf& queries) const {
    if (boxes_)
        return boxes_->find(queries);
    const auto count = static_cast<int>(queries.cols());
    std::vector<int> found(count);
    parallel_for(chunk_count(count, group), 1 + 2000 / dimensions_, [&](int index) {
        std::array<const float*, group> columns{};
        std::array<int, group> nearest{};
        for (int q = 0; q < group; ++q)
            columns[q] = queries.col(std::min(index * group + q, count - 1)).data();
        vectorised<find_group>(blocks_, dimensions_, columns, nearest);
        std::copy_n(nearest.begin(), std::min(group, count - index * group), &found[std::size_t{1} * index * group]);
    });
    return found;
}

} // namespace marrow
