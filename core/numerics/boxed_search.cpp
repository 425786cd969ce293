#include "core/numerics/boxed_search.h"

#include "core/base/parallel.h"
#include "core/numerics/lane_choice.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace marrow {
namespace {

/// Fills the lanes that hold no key. Its square is still finite.
constexpr float far_away = 1e15F;

/// Side by side in memory, these sort several times as fast as indices into the keys do.
struct PlacedKey {
    Vec3f place;
    int index;
};

/// Halves the run along its longest side, again and again, at whole runs of blocks and then at whole blocks.
void sort_into_blocks(std::span<PlacedKey> run) {
    if (count_of(run) <= lane_count)
        return;
    Eigen::AlignedBox3f box;
    for (const PlacedKey& key : run)
        box.extend(key.place);
    int axis = 0;
    box.sizes().maxCoeff(&axis);
    const int unit = count_of(run) > lane_count * lane_count ? lane_count * lane_count : lane_count;
    const int half = chunk_count(count_of(run), unit) / 2 * unit;
    std::ranges::nth_element(run, run.begin() + half, {}, [&](const PlacedKey& key) { return key.place[axis]; });
    sort_into_blocks(run.first(half));
    sort_into_blocks(run.subspan(half));
}

std::vector<int> order_of_blocks(const Eigen::MatrixXf& keys) {
    std::vector<PlacedKey> placed(keys.cols());
    for (int key = 0; key < count_of(placed); ++key)
        placed[key] = {keys.col(key).head<3>(), key};
    sort_into_blocks(placed);
    std::vector<int> order(placed.size());
    std::ranges::transform(placed, order.begin(), &PlacedKey::index);
    return order;
}

/// Along a Morton curve through a grid of 16 cells a side, by a counting sort.
std::vector<int> order_of_cells(const Eigen::MatrixXf& points) {
    constexpr int bits = 4;
    constexpr int side = 1 << bits;
    constexpr std::array<int, side> spread_bits{0, 1, 8, 9, 64, 65, 72, 73, 512, 513, 520, 521, 576, 577, 584, 585};
    Eigen::AlignedBox3f box;
    for (const auto& point : points.colwise())
        box.extend(point.head<3>());
    const float scale = side / box.sizes().maxCoeff();
    std::vector<int> cells(points.cols());
    std::vector<int> ends(1 << 3 * bits);
    for (int point = 0; point < count_of(cells); ++point) {
        for (int axis = 0; axis < 3; ++axis) {
            const float along = scale * (points(axis, point) - box.min()[axis]);
            cells[point] |= spread_bits[along < side ? static_cast<int>(along) : side - 1] << axis;
        }
        ++ends[cells[point]];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<int> order(cells.size());
    for (int point = 0; point < count_of(cells); ++point)
        order[--ends[cells[point]]] = point;
    return order;
}

Lanes positive_part(const Lanes& lanes) {
    return if_less(lanes, {}, {}, lanes);
}

bool any_below(const Lanes& lanes, float limit) {
    return positive_part(Lanes::all(limit) - lanes).sum() > 0;
}

/// The squared distances from the query to the boxes of one run.
Lanes outside_boxes(const Lanes* boxes, const float* query) {
    Lanes squares;
    for (int k = 0; k < 3; ++k) {
        const Lanes outside =
            positive_part(boxes[k] - Lanes::all(query[k])) + positive_part(Lanes::all(query[k]) - boxes[3 + k]);
        squares += outside * outside;
    }
    return squares;
}

/// Returns the place in the blocks' order. @param guess a block that is likely to be near.
MARROW_VECTORISED int find_one(std::span<const Lanes> keys, std::span<const Lanes> boxes,
                               std::span<const Lanes> outer_boxes, int dimensions, const float* query, int guess) {
    float least = std::numeric_limits<float>::max();
    int found = 0;
    const auto visit = [&](int block) {
        Lanes squares;
        for (int k = 0; k < dimensions; ++k) {
            const Lanes apart = keys[block * dimensions + k] - Lanes::all(query[k]);
            squares += apart * apart;
        }
        if (!any_below(squares, least))
            return;
        for (int lane = 0; lane < lane_count; ++lane) {
            found = squares[lane] < least ? block * lane_count + lane : found;
            least = std::min(least, squares[lane]);
        }
    };
    const auto for_near_boxes = [&](std::span<const Lanes> all, int run, int count, const auto& action) {
        const Lanes squares = outside_boxes(&all[std::size_t{6} * run], query);
        if (!any_below(squares, least))
            return;
        for (int lane = 0; lane < lane_count; ++lane) {
            if (squares[lane] < least && run * lane_count + lane < count)
                action(run * lane_count + lane);
        }
    };
    visit(guess);
    const int blocks = count_of(keys) / dimensions;
    for (int outer = 0; 6 * outer < count_of(outer_boxes); ++outer)
        for_near_boxes(outer_boxes, outer, count_of(boxes) / 6,
                       [&](int run) { for_near_boxes(boxes, run, blocks, visit); });
    return found;
}

/// A box around every `size` keys in turn.
std::vector<Lanes> boxes_around(const Eigen::MatrixXf& keys, std::span<const int> order, int size) {
    std::vector<Lanes> boxes(std::size_t{6} * chunk_count(count_of(order), size * lane_count), Lanes::all(far_away));
    for (int place = 0; place < count_of(order); ++place) {
        const int box = place / size;
        for (int k = 0, lane = box % lane_count; k < 3; ++k) {
            Lanes& low = boxes[box / lane_count * 6 + k];
            Lanes& high = boxes[box / lane_count * 6 + 3 + k];
            const float value = keys(k, order[place]);
            low.set(lane, std::min(low[lane], value));
            high.set(lane, place % size == 0 ? value : std::max(high[lane], value));
        }
    }
    return boxes;
}

} // namespace

BoxedSearch::BoxedSearch(const Eigen::MatrixXf& keys)
    : dimensions_(static_cast<int>(keys.rows())), order_(order_of_blocks(keys)) {
    const int blocks = chunk_count(count_of(order_), lane_count);
    keys_.assign(std::size_t{1} * blocks * dimensions_, Lanes::all(far_away));
    for (int place = 0; place < count_of(order_); ++place) {
        for (int k = 0; k < dimensions_; ++k)
            keys_[place / lane_count * dimensions_ + k].set(place % lane_count, keys(k, order_[place]));
    }
    boxes_ = boxes_around(keys, order_, lane_count);
    outer_boxes_ = boxes_around(keys, order_, lane_count * lane_count);
}

std::vector<int> BoxedSearch::find(const Eigen::MatrixXf& queries) const {
    // In order of place, so that each answer is a good first guess for the next.
    const std::vector<int> turns = order_of_cells(queries);
    std::vector<int> found(turns.size());
    int place = 0;
    for (const int query : turns) {
        place = vectorised<find_one>(keys_, boxes_, outer_boxes_, dimensions_, queries.col(query).data(),
                                     place / lane_count);
        found[query] = order_[std::min(place, count_of(order_) - 1)];
    }
    return found;
}

} // namespace marrow
