#include "core/numerics/boxed_search.h"

#include "core/base/parallel.h"
#include "core/numerics/lane_choice.h"

#include <algorithm>
#include <limits>

namespace marrow {
namespace {

/// Fills the lanes that hold no key. Its square is still finite.
constexpr float far_away = 1e15F;

/// Halves the run along its longest side, again and again, at whole blocks.
void sort_into_blocks(const Eigen::MatrixXf& keys, std::span<int> run) {
    if (count_of(run) <= lane_count)
        return;
    Eigen::AlignedBox3f box;
    for (const int key : run)
        box.extend(keys.col(key).head<3>());
    int axis = 0;
    box.sizes().maxCoeff(&axis);
    const int half = chunk_count(count_of(run), lane_count) / 2 * lane_count;
    std::ranges::nth_element(run, run.begin() + half, {}, [&](int key) { return keys(axis, key); });
    sort_into_blocks(keys, run.first(half));
    sort_into_blocks(keys, run.subspan(half));
}

Lanes positive_part(const Lanes& lanes) {
    return if_less(lanes, {}, {}, lanes);
}

bool any_below(const Lanes& lanes, float limit) {
    return positive_part(Lanes::all(limit) - lanes).sum() > 0;
}

/// Returns the place in the blocks' order. @param guess a block that is likely to be near.
MARROW_VECTORISED int find_one(std::span<const Lanes> keys, std::span<const Lanes> boxes, int dimensions,
                               const float* query, int guess) {
    float least = std::numeric_limits<float>::max();
    int found = 0;
    const auto visit = [&](int block) {
        Lanes squares;
        for (int k = 0; k < dimensions; ++k) {
            const Lanes apart = keys[block * dimensions + k] - Lanes::all(query[k]);
            squares += apart * apart;
        }
        for (int lane = any_below(squares, least) ? 0 : lane_count; lane < lane_count; ++lane) {
            found = squares[lane] < least ? block * lane_count + lane : found;
            least = std::min(least, squares[lane]);
        }
    };
    visit(guess);
    for (int run = 0; 6 * run < count_of(boxes); ++run) {
        Lanes squares;
        for (int k = 0; k < 3; ++k) {
            const Lanes outside = positive_part(boxes[6 * run + k] - Lanes::all(query[k])) +
                                  positive_part(Lanes::all(query[k]) - boxes[6 * run + 3 + k]);
            squares += outside * outside;
        }
        for (int lane = any_below(squares, least) ? 0 : lane_count; lane < lane_count; ++lane) {
            if (squares[lane] < least && (run * lane_count + lane) * dimensions < count_of(keys))
                visit(run * lane_count + lane);
        }
    }
    return found;
}

} // namespace

BoxedSearch::BoxedSearch(const Eigen::MatrixXf& keys)
    : dimensions_(static_cast<int>(keys.rows())), order_(all_indices(static_cast<int>(keys.cols()))) {
    sort_into_blocks(keys, order_);
    const int blocks = chunk_count(count_of(order_), lane_count);
    keys_.assign(1UL * blocks * dimensions_, Lanes::all(far_away));
    boxes_.assign(6UL * chunk_count(blocks, lane_count), Lanes::all(far_away));
    for (int place = 0; place < count_of(order_); ++place) {
        const int block = place / lane_count;
        for (int k = 0; k < dimensions_; ++k)
            keys_[block * dimensions_ + k].set(place % lane_count, keys(k, order_[place]));
        for (int k = 0, lane = block % lane_count; k < 3; ++k) {
            Lanes& low = boxes_[block / lane_count * 6 + k];
            Lanes& high = boxes_[block / lane_count * 6 + 3 + k];
            const float value = keys(k, order_[place]);
            low.set(lane, std::min(low[lane], value));
            high.set(lane, place % lane_count == 0 ? value : std::max(high[lane], value));
        }
    }
}

std::vector<int> BoxedSearch::find(const Eigen::MatrixXf& queries) const {
    // In order of place, so that each answer is a good first guess for the next.
    std::vector<int> turns = all_indices(static_cast<int>(queries.cols()));
    sort_into_blocks(queries, turns);
    std::vector<int> found(turns.size());
    int place = 0;
    for (const int query : turns) {
        place = find_one(keys_, boxes_, dimensions_, queries.col(query).data(), place / lane_count);
        found[query] = order_[std::min(place, count_of(order_) - 1)];
    }
    return found;
}

} // namespace marrow
