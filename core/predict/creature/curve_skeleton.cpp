#include "core/predict/creature/curve_skeleton.h"

#include "core/base/progress.h"
#include "core/base/tree.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <queue>

namespace marrow {
namespace {

/// Lengths are parts of the body's size. Tuned by eye on the creatures of the training set.
struct TracingTuning {
    float slenderness = 1.8F;        ///< The k of the protrusion. A cube's corner has √3, and must not count.
    float least_protrusion = 0.045F; ///< Less is a bump, a tooth or a toe.
    float ground_band = 0.03F;       ///< What ends this low may be a stubby leg,
    float ground_bonus = 2.2F;       ///< so its protrusion counts this many times.
    float central_bonus = 1.35F;     ///< A blunt tail is traced to the middle of its end, and not to a corner.
    float least_rib = 0.13F;         ///< A sheet gets another branch where its rim is this far from all.
    float rim_spread = 1.1F;         ///< A rim's outer half reaches sideways for more than this many of its heights.
    double apart_share = 0.2;        ///< Of a branch, which must have air beside it to be a limb of its own.
    float mirror_cost = 0.6F;  ///< A step on the mirror is cheaper, so that both sides share the line of a flat trunk.
    float sheet_depth = 0.95F; ///< In cells. Less depends only on how a sheet lies in the grid.
    float least_bulk = 0.5F;   ///< Between these, more bulk makes a step cheaper,
    float most_bulk = 2;       ///< which keeps a line off the rim of a sheet.
    int most_branches = 80;
    int most_trials = 400;
    double off_centre = 0.45;   ///< In girths. A line that is further from the mirror belongs to one side.
    int smoothing_passes = 4;   ///< They take the voxels' steps out of the lines,
    int tautening_passes = 150; ///< and these pull them straight across a sheet, as far as they stay as deep
    float kept_bulk = 0.85F;    ///< and keep this part of their bulk.
};

constexpr TracingTuning tracing_tuning;

using VoxelFront = std::priority_queue<std::pair<float, int>, std::vector<std::pair<float, int>>, std::greater<>>;

/// A voxel's cheapest way to the lines that there are so far. Lengths are in cells.
struct Way {
    float cost = std::numeric_limits<float>::infinity();
    int next = -1;
    float length = 0;
    float waist = 0; ///< The least of length + k · depth along it.

    /// How far the voxel sticks out, whatever it sticks out of:
    ///     max over the voxels y of its way of (distance to y - k · depth at y)
    float protrusion() const { return length - waist; }
};

class Tracer {
public:
    explicit Tracer(const VoxelBody& body)
        : body_(body), ways_(body.count()), node_of_(body.count(), -1), is_spent_(body.count()) {
        Box box;
        for (int voxel = 0; voxel < body.count(); ++voxel)
            box.extend(body.place(voxel));
        if (body.is_half)
            box.min().x() = -box.max().x();
        figure_.size = box.sizes().maxCoeff();
        figure_.ground = box.min().y();
        cells_across_ = static_cast<float>(figure_.size / body.grid.spacing);
        for (int voxel = 0; voxel < body.count(); ++voxel) {
            const bool is_low = body.place(voxel).y() < figure_.ground + tracing_tuning.ground_band * figure_.size;
            const float depth = 1 + std::max(body.depths[voxel], tracing_tuning.sheet_depth);
            const float bulk = std::clamp(body.bulks[voxel], tracing_tuning.least_bulk, tracing_tuning.most_bulk);
            tolls_.push_back((is_on_mirror(voxel) ? tracing_tuning.mirror_cost : 1) / (depth * depth * bulk * bulk));
            bonuses_.push_back((is_low ? tracing_tuning.ground_bonus : 1) *
                               (is_on_mirror(voxel) ? tracing_tuning.central_bonus : 1));
        }
    }

    StickFigure trace(const std::function<Votes(const Vec3&)>& votes_at) {
        add_line({deepest_voxel()}, -1);
        from_root_ = ways_;
        grow_branches();
        share_out_skin(votes_at);
        smooth();
        if (body_.is_half)
            add_other_half();
        return std::move(figure_);
    }

private:
    bool is_on_mirror(int voxel) const { return body_.is_half && body_.place(voxel).x() < body_.grid.spacing / 2; }

    /// Of equally deep ones, as in a bar, the nearest to the middle.
    int deepest_voxel() const {
        constexpr double pull_to_middle = 0.08; // In depth for each unit of distance.
        Vec3 middle = Vec3::Zero();
        for (int voxel = 0; voxel < body_.count(); ++voxel)
            middle += body_.place(voxel) / body_.count();
        return std::ranges::max(all_indices(body_.count()), {}, [&](int voxel) {
            return std::pair(is_on_mirror(voxel), body_.depths[voxel] - pull_to_middle *
                                                                            (body_.place(voxel) - middle).norm() /
                                                                            body_.grid.spacing);
        });
    }

    /// Makes nodes of the voxels, and finds the ways that they shorten. A step costs length / (depth · bulk)², so ways
    /// keep to the middle.
    void add_line(const std::vector<int>& voxels, int parent) {
        VoxelFront front;
        for (const int voxel : voxels) {
            figure_.nodes.push_back(
                {.place = body_.place(voxel), .parent = parent, .girth = body_.depths[voxel] * body_.grid.spacing});
            parent = node_of_[voxel] = count_of(figure_.nodes) - 1;
            ways_[voxel] = {0, -1, 0, tracing_tuning.slenderness * body_.depths[voxel]};
            front.emplace(0, voxel);
        }
        while (!front.empty()) {
            const int voxel = front.top().second;
            const bool is_outdated = front.top().first > ways_[voxel].cost;
            front.pop();
            if (is_outdated)
                continue;
            const Way way = ways_[voxel];
            body_.around(voxel, [&](int other, float step) {
                const float depth = body_.depths[other];
                if (const float cost = way.cost + step * tolls_[other]; cost < ways_[other].cost) {
                    const float length = way.length + step;
                    ways_[other] = {cost, voxel, length,
                                    std::min(way.waist, length + tracing_tuning.slenderness * depth)};
                    front.emplace(cost, other);
                }
            });
        }
    }

    float prominence(int voxel) const { return is_spent_[voxel] ? 0 : bonuses_[voxel] * ways_[voxel].protrusion(); }

    /// The voxels that hang together with `tip` and stick out at least half as far.
    std::vector<int> outer_half(int tip) const {
        std::vector<int> found{tip};
        std::vector<bool> is_found(body_.count());
        is_found[tip] = true;
        for (int next = 0; next < count_of(found); ++next) {
            body_.around(found[next], [&](int other, float) {
                if (!is_found[other] && ways_[other].protrusion() > ways_[tip].protrusion() / 2) {
                    is_found[other] = true;
                    found.push_back(other);
                }
            });
        }
        return found;
    }

    /// Whether it is only the rim of a sheet or a flat trunk that has its line already.
    bool is_near_rim(int tip, std::span<const int> outer) const {
        const float height = ways_[tip].protrusion();
        const double reach = (tracing_tuning.rim_spread * height + 2) * body_.grid.spacing;
        return height < tracing_tuning.least_rib * cells_across_ && std::ranges::any_of(outer, [&](int voxel) {
                   return (body_.place(voxel) - body_.place(tip)).norm() >
                          reach + tracing_tuning.slenderness * body_.depths[voxel] * body_.grid.spacing;
               });
    }

    struct Branch {
        std::vector<int> voxels{};
        int fork = 0;
    };

    /// From the nearest line, or else from the root for as long as that way keeps clear of the lines.
    Branch branch_to(int tip, bool from_root) const {
        Branch branch;
        int voxel = tip;
        while (node_of_[voxel] < 0) {
            branch.voxels.push_back(voxel);
            from_root = from_root && ways_[voxel].length > 1 + body_.depths[voxel] / 2;
            voxel = (from_root ? from_root_ : ways_)[voxel].next;
        }
        std::ranges::reverse(branch.voxels);
        branch.fork = node_of_[voxel];
        return branch;
    }

    /// Whether there is air between much of the branch and the line from the root to `node`. It is then a limb of its
    /// own, which only touches that one, as two feet may.
    bool is_apart(const Branch& branch, int node) const {
        const std::vector<int> line = path_to_root(figure_.parents(), node);
        const auto sees_air = [&](int voxel) {
            const Vec3 from = body_.place(voxel);
            const auto distance = [&](int other) { return (figure_.nodes[other].place - from).norm(); };
            const int nearest = std::ranges::min(line, {}, distance);
            const int steps = 1 + static_cast<int>(distance(nearest) / body_.grid.spacing);
            return std::ranges::any_of(all_indices(steps), [&](int step) {
                return body_
                           .voxel_at[body_.grid.index_at(from + (figure_.nodes[nearest].place - from) * step / steps)] <
                       0;
            });
        };
        return branch.fork != node && static_cast<double>(std::ranges::count_if(branch.voxels, sees_air)) >
                                          tracing_tuning.apart_share * count_of(branch.voxels);
    }

    void grow_branches() {
        const std::vector<int> voxels = all_indices(body_.count());
        int branches = 0;
        for (int trial = 0; trial < tracing_tuning.most_trials && branches < tracing_tuning.most_branches; ++trial) {
            poll_cancellation();
            const int tip = std::ranges::max(voxels, {}, [&](int voxel) { return prominence(voxel); });
            if (!(prominence(tip) > tracing_tuning.least_protrusion * cells_across_))
                return;
            if (const std::vector<int> outer = outer_half(tip); is_near_rim(tip, outer)) {
                for (const int voxel : outer)
                    is_spent_[voxel] = true;
                continue;
            }
            const Branch nearest = branch_to(tip, false);
            const Branch own = branch_to(tip, true);
            const Branch& chosen = is_apart(own, nearest.fork) ? own : nearest;
            add_line(chosen.voxels, chosen.fork);
            ++branches;
        }
    }

    /// Each voxel goes to the node whose ball is nearest by way of the inside.
    std::vector<int> nearest_nodes() const {
        std::vector<int> owners = node_of_;
        std::vector<float> distances(body_.count(), std::numeric_limits<float>::infinity());
        VoxelFront front;
        for (int voxel = 0; voxel < body_.count(); ++voxel) {
            if (owners[voxel] >= 0)
                front.emplace(distances[voxel] = -body_.depths[voxel], voxel);
        }
        while (!front.empty()) {
            const int voxel = front.top().second;
            const float distance = front.top().first;
            front.pop();
            if (distance > distances[voxel])
                continue;
            body_.around(voxel, [&](int other, float step) {
                if (distance + step < distances[other]) {
                    owners[other] = owners[voxel];
                    front.emplace(distances[other] = distance + step, other);
                }
            });
        }
        return owners;
    }

    void share_out_skin(const std::function<Votes(const Vec3&)>& votes_at) {
        const std::vector<int> owners = nearest_nodes();
        for (int voxel = 0; voxel < body_.count(); ++voxel) {
            if (body_.areas[voxel] > 0 && owners[voxel] >= 0) {
                const double area = body_.areas[voxel] * body_.grid.spacing * body_.grid.spacing;
                figure_.nodes[owners[voxel]].area += area;
                figure_.nodes[owners[voxel]].votes.chances += area * votes_at(body_.place(voxel)).chances;
            }
        }
        for (StickNode& node : figure_.nodes)
            node.votes.chances /= node.area > 0 ? node.area : 1;
    }

    /// A line's nodes follow each other in the list, so a branch does not bend the line that it leaves.
    void smooth() {
        std::vector<StickNode>& nodes = figure_.nodes;
        std::vector<float> bulks;
        for (const StickNode& node : nodes)
            bulks.push_back(body_.bulks[body_.voxel_at[body_.grid.index_at(node.place)]]);
        for (int pass = 0; pass < tracing_tuning.smoothing_passes + tracing_tuning.tautening_passes; ++pass) {
            for (int node = 1; node + 1 < count_of(nodes); ++node) {
                const Vec3 place =
                    (nodes[nodes[node].parent].place + 2 * nodes[node].place + nodes[node + 1].place) / 4;
                if (nodes[node + 1].parent == node &&
                    (pass < tracing_tuning.smoothing_passes || lies_as_deep(nodes[node], bulks[node], place)))
                    nodes[node].place = place;
            }
        }
    }

    /// Only a node in a sheet may move so, as a thin leg would lose its knee.
    bool lies_as_deep(const StickNode& node, float bulk, const Vec3& place) const {
        const double spacing = body_.grid.spacing;
        const int voxel = body_.voxel_at[body_.grid.index_at(place)];
        const bool is_in_sheet = node.area > 2 * std::numbers::pi * node.girth * spacing;
        return is_in_sheet && voxel >= 0 && body_.depths[voxel] + 0.5 > node.girth / spacing &&
               body_.bulks[voxel] > tracing_tuning.kept_bulk * bulk;
    }

    /// A node is central if its parent is, and it or much of what hangs from it is near the mirror.
    void add_other_half() {
        std::vector<StickNode>& nodes = figure_.nodes;
        const int count = count_of(nodes);
        // The best sum of +1 for each node near the mirror and -1 for each other, over the paths down from a node.
        std::vector<int> centredness(count);
        for (int node = count - 1; node > 0; --node) {
            const double band = body_.grid.spacing + tracing_tuning.off_centre * nodes[node].girth;
            centredness[node] += nodes[node].place.x() < band ? 1 : -1;
            centredness[nodes[node].parent] = std::max(centredness[nodes[node].parent], centredness[node]);
        }
        for (int node = 0; node < count; ++node) {
            const int parent = nodes[node].parent;
            if (parent < 0 || (nodes[parent].twin == parent && centredness[node] > 0)) {
                nodes[node].twin = node;
                nodes[node].place.x() = 0;
                nodes[node].area *= 2;
                continue;
            }
            StickNode image = nodes[node];
            image.place.x() *= -1;
            image.parent = nodes[parent].twin;
            image.twin = node;
            nodes[node].twin = count_of(nodes);
            nodes.push_back(image);
        }
    }

    const VoxelBody& body_;
    std::vector<Way> ways_;
    std::vector<Way> from_root_; ///< As they were before there were any branches.
    std::vector<int> node_of_;
    std::vector<bool> is_spent_; ///< It was tried as a tip, and is none.
    std::vector<float> tolls_;   ///< The cost of a step into each voxel, for each cell of its length.
    std::vector<float> bonuses_;
    float cells_across_ = 1;
    StickFigure figure_;
};

} // namespace

StickFigure trace_curve_skeleton(const VoxelBody& body, const std::function<Votes(const Vec3&)>& votes_at) {
    return Tracer(body).trace(votes_at);
}

} // namespace marrow
