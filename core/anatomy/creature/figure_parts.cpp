#include "core/anatomy/creature/figure_parts.h"

#include "core/anatomy/creature/limb_sorting.h"
#include "core/base/tree.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

/// Lengths are parts of the figure's size, unless they are in girths.
struct PartsTuning {
    double vote_weight = 1.5;   ///< Of the votes for the trunk's ends, beside 1 for lying that way.
    double slenderness = 2.2;   ///< A limb starts where (length - this · girth) is greatest,
    double buried_girths = 1.2; ///< less this many girths, as its first joint lies within the trunk,
    double core_girths = 0.55;  ///< but not within this many of the trunk's girths from its middle.
    double shared_root = 0.22;  ///< Two limbs may run together for this part of the shorter one's length.
    double longest_link = 0.07; ///< From the skin of what holds a limb to its base.
    double shortest_limb = 0.04;
    double shortest_digit = 0.085;
    double shortest_head = 0.03;
    double longest_head = 0.4;
    double shortest_neck = 0.07;
    double neck_girth = 0.75; ///< Of the chest's: a neck is thinner.
    double shortest_tail = 0.05;
    double head_share = 0.3;       ///< Of the way from the chest to the tip, where nothing says how long the head is.
    double proboscis_girth = 0.45; ///< Of the skull's: a trunk is thinner,
    double proboscis_length = 3;   ///< longer than this many of them,
    double proboscis_droop = 0.45; ///< and hangs down by this part of its length, which a beak does not.
};

constexpr PartsTuning parts_tuning;

class PartFinder {
public:
    explicit PartFinder(const StickFigure& figure)
        : figure_(figure), nodes_(figure.nodes), parents_(figure.parents()), children_(children_of(parents_)),
          reaches_(nodes_.size()) {
        for (int node = count_of(nodes_) - 1; node > 0; --node)
            reaches_[parents_[node]] = std::max(reaches_[parents_[node]], reach_through(node));
    }

    FigureParts find() {
        find_axis();
        for (const int node : axis_) {
            for (const int child : children_[node]) {
                if (std::ranges::count(axis_, child) == 0)
                    add_limb(child, -1);
            }
        }
        int head = head_start(0);
        sort_limbs(figure_, axis_, head, parts_.limbs);
        std::vector<int> girdles = places_of_limbs({LimbKind::Leg});
        const int thickest = place_on_axis(0);
        const int hips = girdles.empty() ? std::min(thickest, std::max(0, head - 1)) : std::ranges::min(girdles);
        girdles = places_of_limbs({LimbKind::Leg, LimbKind::Arm, LimbKind::Wing});
        const int chest = std::max(hips, girdles.empty() ? hips : std::ranges::max(girdles));
        head = head_start(chest + 1);
        divide_axis(hips, chest, head);
        number_limbs(figure_, parts_.limbs);
        return std::move(parts_);
    }

private:
    double step_to(int node) const { return (nodes_[node].place - nodes_[parents_[node]].place).norm(); }
    double reach_through(int node) const { return step_to(node) + reaches_[node]; }
    int place_on_axis(int node) const { return static_cast<int>(std::ranges::find(axis_, node) - axis_.begin()); }

    /// For each node, how well the way to it would do as the trunk's line to one end. Thick lines count most.
    std::vector<double> end_scores(const Vec3& direction, Vote own, Vote other) const {
        std::vector<double> scores(nodes_.size());
        for (int node = 1; node < count_of(nodes_); ++node) {
            const Votes& votes = nodes_[node].votes;
            const double lies = direction.normalized().dot((nodes_[node].place - nodes_[0].place).normalized());
            const double limbs = votes[Vote::Leg] + votes[Vote::Arm] + votes[Vote::Wing] + votes[Vote::Ear];
            // The first node may lie in a big head or an abdomen, and the way out of that is the way to the other end.
            const double voted =
                votes[own] - votes[other] + nodes_[0].votes[other] - (figure_.is_symmetric() ? 0 : limbs);
            scores[node] = figure_.is_symmetric() && nodes_[node].twin != node
                               ? -std::numeric_limits<double>::infinity()
                               : scores[parents_[node]] +
                                     step_to(node) * nodes_[node].girth * (lies + parts_tuning.vote_weight * voted);
        }
        return scores;
    }

    /// The line from the tip of the tail to the tip of the head. Its two halves leave the first node separately.
    void find_axis() {
        const std::vector<double> fore = end_scores({0, 0.6, 1}, Vote::Head, Vote::Tail);
        const std::vector<double> aft = end_scores({0, -0.3, -1}, Vote::Tail, Vote::Head);
        std::vector<int> branch_of(nodes_.size());
        for (int node = 1; node < count_of(nodes_); ++node)
            branch_of[node] = parents_[node] == 0 ? node : branch_of[parents_[node]];
        const auto best_end = [&](const std::vector<double>& scores, int taken) {
            return std::ranges::max(all_indices(count_of(nodes_)), {}, [&](int node) {
                return node > 0 && branch_of[node] == branch_of[taken] ? -1 : scores[node];
            });
        };
        int head = best_end(fore, 0);
        int tail = best_end(aft, head);
        if (const int tail_first = best_end(aft, 0), head_second = best_end(fore, tail_first);
            aft[tail_first] + fore[head_second] > fore[head] + aft[tail]) {
            head = head_second;
            tail = tail_first;
        }
        axis_ = path_to_root(parents_, carried_on(tail));
        const std::vector<int> forward = path_to_root(parents_, carried_on(head));
        axis_.insert(axis_.end(), forward.rbegin() + 1, forward.rend());
        along_ = figure_.distances_along(axis_);
    }

    /// A line that has been chosen does not stop short of its fork or its tip, even if it curls back.
    int carried_on(int node) const {
        while (node > 0) {
            std::vector<int> onward = children_[node];
            std::erase_if(onward, [&](int child) { return figure_.is_symmetric() && nodes_[child].twin != child; });
            if (onward.empty() || (onward.size() > 1 && !figure_.is_symmetric()))
                break;
            node = std::ranges::max(onward, {}, [&](int child) { return reach_through(child); });
        }
        return node;
    }

    int nearest_of(std::span<const int> nodes, const Vec3& place) const {
        return std::ranges::min(nodes, {},
                                [&](int node) { return (nodes_[node].place - place).norm() - nodes_[node].girth / 2; });
    }

    int base_of(std::span<const int> path, std::span<const int> stem) const {
        const std::vector<double> along = figure_.distances_along(path);
        int base = std::ranges::min(all_indices(count_of(path)), {}, [&](int place) {
            return along[place] + parts_tuning.slenderness * nodes_[path[place]].girth;
        });
        const double buried = along[base] - parts_tuning.buried_girths * nodes_[path[base]].girth;
        const auto is_adrift = [&](int node) { // The link to it would cross open air.
            const StickNode& holder = nodes_[nearest_of(stem, nodes_[node].place)];
            return (nodes_[node].place - holder.place).norm() > holder.girth + parts_tuning.longest_link * figure_.size;
        };
        while (base > 0 && (along[base] > buried || is_adrift(path[base])))
            --base;
        const auto is_in_core = [&](int node) {
            return std::ranges::any_of(stem, [&](int own) {
                return (nodes_[own].place - nodes_[node].place).norm() < parts_tuning.core_girths * nodes_[own].girth;
            });
        };
        while (base + 2 < count_of(path) && is_in_core(path[base]))
            ++base;
        return base;
    }

    /// Adds the longest line from `first`, and then what forks off it: limbs of their own near its base, and digits.
    void add_limb(int first, int parent_limb) {
        FigureLimb limb{.path = {first}, .parent_limb = parent_limb};
        const auto is_like = [&](int a, int b) { return (nodes_[a].twin == a) == (nodes_[b].twin == b); };
        for (int node = first; !children_[node].empty(); limb.path.push_back(node)) {
            const int next = std::ranges::max(
                children_[node], {}, [&](int child) { return std::pair(is_like(child, first), reach_through(child)); });
            if (!is_like(next, first)) // A central stem ends where a pair leaves it.
                break;
            node = next;
        }
        const std::vector<int> stem = parent_limb < 0 ? axis_ : parts_.limbs[parent_limb].path;
        limb.base = base_of(limb.path, stem);
        limb.holder = nearest_of(stem, nodes_[limb.path[limb.base]].place);
        const std::vector<double> along = figure_.distances_along(limb.path);
        const bool is_kept =
            along.back() - along[limb.base] >
            (parent_limb < 0 ? parts_tuning.shortest_limb : parts_tuning.shortest_digit) * figure_.size;
        const int index = count_of(parts_.limbs);
        if (is_kept)
            parts_.limbs.push_back(limb);
        for (int place = 0; place < count_of(limb.path); ++place) {
            for (const int child : children_[limb.path[place]]) {
                if (place + 1 < count_of(limb.path) && child == limb.path[place + 1])
                    continue;
                const bool is_own_limb = !is_like(child, first) || along[place] - along[limb.base] <
                                                                       parts_tuning.shared_root * reach_through(child);
                add_limb(child, is_kept && !is_own_limb ? index : parent_limb);
            }
        }
    }

    std::vector<int> places_of_limbs(std::initializer_list<LimbKind> kinds) const {
        std::vector<int> places;
        for (const FigureLimb& limb : parts_.limbs) {
            if (limb.parent_limb < 0 && std::ranges::count(kinds, limb.kind) > 0)
                places.push_back(place_on_axis(limb.holder));
        }
        return places;
    }

    /// The first place on the axis that is at least `distance` along it; its size if there is none.
    int place_at(double distance) const {
        return static_cast<int>(std::ranges::lower_bound(along_, distance) - along_.begin());
    }

    /// The place from `earliest` on beyond which most skin is the head's.
    int head_start(int earliest) const {
        const int count = count_of(axis_);
        int best = count;
        double most = 0;
        double sum = 0;
        for (int place = count - 1; place >= earliest; --place) {
            const Votes& votes = nodes_[axis_[place]].votes;
            sum += nodes_[axis_[place]].area * (2 * (votes[Vote::Head] + votes[Vote::Ear]) - votes.chances.sum());
            if (sum > most) {
                most = sum;
                best = place;
            }
        }
        if (const int chest = std::max(earliest, place_on_axis(0)); best == count && chest < count)
            best = place_at(std::lerp(along_.back(), along_[chest], parts_tuning.head_share));
        return best < count && along_.back() - along_[best] > parts_tuning.shortest_head * figure_.size ? best : count;
    }

    /// Where an elephant's trunk leaves the skull; the size of the axis if there is none.
    int proboscis_start(int head) const {
        const int count = count_of(axis_);
        double skull = 0;
        int start = head;
        for (; start < count && nodes_[axis_[start]].girth > parts_tuning.proboscis_girth * skull; ++start)
            skull = std::max(skull, nodes_[axis_[start]].girth);
        if (start == count)
            return count;
        const double length = along_.back() - along_[start];
        double drop = 0;
        for (int place = start; place < count; ++place)
            drop = std::max(drop, nodes_[axis_[start]].place.y() - nodes_[axis_[place]].place.y());
        return length > parts_tuning.proboscis_length * skull && drop > parts_tuning.proboscis_droop * length ? start
                                                                                                              : count;
    }

    void divide_axis(int hips, int chest, int head) {
        const int end = proboscis_start(head);
        parts_.trunk.assign(axis_.begin() + hips, axis_.begin() + std::min(end + 1, count_of(axis_)));
        head = head < end ? std::max(head, place_at(along_[end - 1] - parts_tuning.longest_head * figure_.size)) : head;
        parts_.head = std::min(head - hips, count_of(parts_.trunk));
        int neck = place_at(along_[chest] + nodes_[axis_[chest]].girth / 2);
        while (neck < head && nodes_[axis_[neck]].girth > parts_tuning.neck_girth * nodes_[axis_[chest]].girth)
            ++neck;
        const bool has_neck = head < count_of(axis_) && neck > hips && neck < head &&
                              along_[head] - along_[neck] > parts_tuning.shortest_neck * figure_.size;
        parts_.neck = has_neck ? neck - hips : parts_.head;
        if (end + 1 < count_of(axis_))
            parts_.limbs.push_back(
                {.path = {axis_.begin() + end, axis_.end()}, .holder = axis_[head], .kind = LimbKind::Proboscis});
        const int tail = std::min(hips - 1, place_at(along_[hips] - nodes_[axis_[hips]].girth / 2));
        if (tail > 0 && along_[tail] > parts_tuning.shortest_tail * figure_.size)
            parts_.limbs.push_back({.path = {axis_.rend() - hips, axis_.rend()},
                                    .base = hips - 1 - tail,
                                    .holder = axis_[hips],
                                    .kind = LimbKind::Tail});
    }

    const StickFigure& figure_;
    const std::vector<StickNode>& nodes_;
    std::vector<int> parents_;
    std::vector<std::vector<int>> children_;
    std::vector<double> reaches_; ///< From each node to the furthest tip below it.
    std::vector<int> axis_;
    std::vector<double> along_; ///< The distance along the axis to each of its nodes.
    FigureParts parts_;
};

} // namespace

FigureParts find_figure_parts(const StickFigure& figure) {
    return PartFinder(figure).find();
}

} // namespace marrow
