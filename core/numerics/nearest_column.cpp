#include "core/numerics/nearest_column.h"

#include "core/base/parallel.h"
#include "core/numerics/lane_choice.h"

#include <limits>

namespace marrow {
namespace {

/// Queries that share each load of the points.
constexpr int group = 4;

/// Blocks that share each load of a query. A multiply-add takes so long to finish that eight must be under way.
constexpr int blocks_at_once = 2;

MARROW_VECTORISED void find_group(std::span<const Lanes> blocks, int dimensions,
                                  const std::array<const float*, group>& queries, std::array<int, group>& found) {
    std::array<Lanes, group> least;
    std::array<Lanes, group> where;
    least.fill(Lanes::all(std::numeric_limits<float>::max()));
    const auto keep_least = [&](int q, int block, const Lanes& costs) {
        where[q] = if_less(costs, least[q], Lanes::all(static_cast<float>(block)), where[q]);
        least[q] = if_less(costs, least[q], costs, least[q]);
    };
    for (int block = 0; block * (dimensions + 1) < count_of(blocks); block += blocks_at_once) {
        const Lanes* first = &blocks[static_cast<std::size_t>(block) * (dimensions + 1)];
        const Lanes* second = first + dimensions + 1;
        std::array<Lanes, group> of_first{first[0], first[0], first[0], first[0]};
        std::array<Lanes, group> of_second{second[0], second[0], second[0], second[0]};
        const auto subtract = [&](int q, int k) {
            of_first[q] -= first[k + 1] * queries[q][k];
            of_second[q] -= second[k + 1] * queries[q][k];
        };
        for (int k = 0; k < dimensions; ++k) { // Spelled out, so that the sums stay in registers.
            subtract(0, k);
            subtract(1, k);
            subtract(2, k);
            subtract(3, k);
        }
        const auto finish = [&](int q) {
            keep_least(q, block, of_first[q]);
            keep_least(q, block + 1, of_second[q]);
        };
        finish(0);
        finish(1);
        finish(2);
        finish(3);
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
    const int block_count = blocks_at_once * chunk_count(count, blocks_at_once * lane_count);
    blocks_.resize(static_cast<std::size_t>(block_count) * (dimensions_ + 1));
    for (int i = 0; i < block_count * lane_count; ++i) {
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
