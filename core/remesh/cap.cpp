#include "core/remesh/cap.h"

#include "core/base/assertion.h"
#include "core/mesh/graph.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

constexpr int largest_exact_rim = 250; ///< The least area takes cubic time.
constexpr double sliver_cost = 0.02;   ///< Of squared sides beside area. It settles flat rims, where all areas tie.
constexpr double longest_cap_edge = 2; ///< In the rim's mean edges.
constexpr int finest_rim = 200;        ///< Edges. A finer rim gets no finer a cap, which is only a hidden membrane.
constexpr int refining_rounds = 8;     ///< Each halves the long edges.
constexpr int relaxing_sweeps = 8;     ///< In each round, so the coarse shape settles first.

/// Cuts off the corners with the shortest diagonals until the ring is small enough.
void clip_small_ears(Cap& cap, std::vector<int>& ring) {
    while (count_of(ring) > largest_exact_rim) {
        const int count = count_of(ring);
        const auto ear = [&](int i) { return Triangle{ring[(i + count - 1) % count], ring[i], ring[(i + 1) % count]}; };
        const int best = std::ranges::min(all_indices(count), {}, [&](int i) {
            return (cap.points[ear(i)[0]] - cap.points[ear(i)[2]]).squaredNorm();
        });
        cap.triangles.push_back(ear(best));
        ring.erase(ring.begin() + best);
    }
}

/// The triangulation of least area (Barequet and Sharir 1995):
///     cost(i, k) = min over j of cost(i, j) + cost(j, k) + area(i, j, k)
void span_with_least_area(Cap& cap, std::span<const int> ring) {
    const int count = count_of(ring);
    Eigen::MatrixXd costs = Eigen::MatrixXd::Zero(count, count);
    Eigen::MatrixXi apexes = Eigen::MatrixXi::Zero(count, count);
    for (int i = count - 3; i >= 0; --i) {
        for (int k = i + 2; k < count; ++k) {
            const Vec3 base = cap.points[ring[k]] - cap.points[ring[i]];
            for (int j = i + 1; j < k; ++j) {
                const Vec3 side = cap.points[ring[j]] - cap.points[ring[i]];
                const double cost =
                    costs(i, j) + costs(j, k) + base.cross(side).norm() / 2 + sliver_cost * base.squaredNorm();
                if (j == i + 1 || cost < costs(i, k)) {
                    costs(i, k) = cost;
                    apexes(i, k) = j;
                }
            }
        }
    }
    std::vector<Edge> open{{0, count - 1}};
    while (!open.empty()) {
        const auto [i, k] = open.back();
        open.pop_back();
        if (k - i >= 2) {
            cap.triangles.push_back({ring[i], ring[apexes(i, k)], ring[k]});
            open.emplace_back(i, apexes(i, k));
            open.emplace_back(apexes(i, k), k);
        }
    }
}

class CapRefiner {
public:
    explicit CapRefiner(Cap& cap) : cap_(cap), rim_count_(count_of(cap.points)) {
        for (const Triangle& t : cap.triangles)
            add(t[0], t[1], t[2]);
    }

    void refine(double longest) {
        for (int round = 0; round < refining_rounds; ++round) {
            for (const auto& [a, b] : inner_edges()) {
                if (b < rim_count_ || (cap_.points[a] - cap_.points[b]).norm() > longest)
                    split(a, b);
            }
            for (const auto& [a, b] : inner_edges())
                flip_if_better(a, b);
            relax();
        }
        cap_.triangles.clear();
        for (const auto& [edge, apex] : apexes_) {
            if (edge.first < std::min(edge.second, apex))
                cap_.triangles.push_back({edge.first, edge.second, apex});
        }
    }

private:
    void add(int a, int b, int c) {
        apexes_[{a, b}] = c;
        apexes_[{b, c}] = a;
        apexes_[{c, a}] = b;
    }

    /// Takes the edge out, and returns the apexes to its left and right.
    Edge remove(int a, int b) { return {apexes_.extract({a, b}).mapped(), apexes_.extract({b, a}).mapped()}; }

    std::vector<Edge> inner_edges() const {
        std::vector<Edge> edges;
        for (const auto& [edge, apex] : apexes_) {
            if (edge.first < edge.second && apexes_.contains({edge.second, edge.first}))
                edges.push_back(edge);
        }
        return edges;
    }

    void split(int a, int b) {
        const auto [left, right] = remove(a, b);
        const int middle = count_of(cap_.points);
        const Vec3 point = (cap_.points[a] + cap_.points[b]) / 2;
        cap_.points.push_back(point);
        add(a, middle, left);
        add(middle, b, left);
        add(b, middle, right);
        add(middle, a, right);
    }

    /// Delaunay's rule: the two angles that face an edge add up to no more than half a turn.
    void flip_if_better(int a, int b) {
        const int left = apexes_.at({a, b});
        const int right = apexes_.at({b, a});
        const auto cosine = [&](int apex) {
            return (cap_.points[a] - cap_.points[apex])
                .normalized()
                .dot((cap_.points[b] - cap_.points[apex]).normalized());
        };
        if (std::max(left, right) < rim_count_ || left == right || cosine(left) + cosine(right) >= 0 ||
            apexes_.contains({left, right}))
            return;
        remove(a, b);
        add(a, right, left);
        add(b, left, right);
    }

    /// Moves each inner point to the mean of its neighbours.
    void relax() {
        std::vector<std::vector<int>> neighbours(cap_.points.size());
        for (const auto& [edge, apex] : apexes_)
            neighbours[edge.first].push_back(edge.second);
        for (int sweep = 0; sweep < relaxing_sweeps; ++sweep) {
            for (int point = rim_count_; point < count_of(cap_.points); ++point) {
                Vec3 sum = Vec3::Zero();
                for (const int other : neighbours[point])
                    sum += cap_.points[other];
                cap_.points[point] = sum / count_of(neighbours[point]);
            }
        }
    }

    Cap& cap_;
    int rim_count_;
    std::map<Edge, int> apexes_; ///< For each directed edge, the third point of its triangle.
};

} // namespace

Cap span_rim(std::vector<Vec3> rim) {
    const int count = count_of(rim);
    MARROW_ASSERT(count >= 3);
    double length = 0;
    for (int i = 0; i < count; ++i)
        length += (rim[i] - rim[(i + 1) % count]).norm();
    Cap cap{std::move(rim), {}};
    std::vector<int> ring = all_indices(count);
    clip_small_ears(cap, ring);
    span_with_least_area(cap, ring);
    CapRefiner(cap).refine(longest_cap_edge * length / std::min(count, finest_rim));
    return cap;
}

} // namespace marrow
