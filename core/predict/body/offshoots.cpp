#include "core/predict/body/offshoots.h"

#include "core/base/assertion.h"
#include "core/base/disjoint_sets.h"

#include <algorithm>

namespace marrow {

std::vector<Vec3> centre_line(const Points& positions, std::span<const int> nodes, std::span<const double> distances,
                              int segments) {
    MARROW_ASSERT(!nodes.empty() && segments > 0);
    constexpr double band_width = 0.07;     // Of the whole length: a node this far from a band's middle counts half.
    constexpr double least_length = 1e-300; // Against division by zero.
    const auto distance = [&](int node) { return distances[node]; };
    const auto [first, last] = std::ranges::minmax(nodes, {}, distance);
    const double length = distance(last) - distance(first) + least_length;
    std::vector<Vec3> line;
    for (int band = 0; band <= segments; ++band) {
        Vec3 sum = Vec3::Zero();
        double total = 0;
        for (const int node : nodes) {
            // The weight 1 / (1 + offset⁴) falls off slowly, so there is a middle even where a coarse mesh has no ring.
            const double offset = ((distance(node) - distance(first)) / length - 1.0 * band / segments) / band_width;
            sum += positions.col(node) / (1 + offset * offset * offset * offset);
            total += 1 / (1 + offset * offset * offset * offset);
        }
        line.emplace_back(sum / total);
    }
    return line;
}

std::vector<std::vector<int>> peaks_of(const Graph& graph, std::span<const double> distances, double prominence) {
    MARROW_ASSERT(count_of(distances) == graph.size());
    std::vector<int> order = all_indices(graph.size());
    std::erase_if(order, [&](int node) { return !std::isfinite(distances[node]); });
    std::ranges::stable_sort(order, std::greater<>(), [&](int node) { return distances[node]; });
    std::vector<int> rank(graph.size(), graph.size());
    for (int i = 0; i < count_of(order); ++i)
        rank[order[i]] = i;
    // Sets are named by their lowest rank, which is their peak. One stops growing when it first meets a real other.
    DisjointSets sets(count_of(order));
    std::vector<std::vector<int>> members(order.size());
    std::vector<bool> has_met(order.size());
    std::vector<std::vector<int>> peaks;
    for (int i = 0; i < count_of(order); ++i) {
        members[i] = {order[i]};
        for (const int other : graph[order[i]]) {
            if (rank[other] >= i || sets.find(rank[other]) == sets.find(i))
                continue;
            const auto [higher, lower] = std::minmax({sets.find(i), sets.find(rank[other])});
            if (distances[order[lower]] - distances[order[i]] > prominence) {
                for (const int set : {higher, lower}) {
                    if (!has_met[set])
                        peaks.push_back(members[set]);
                }
                has_met[higher] = true;
            }
            members[higher].insert(members[higher].end(), members[lower].begin(), members[lower].end());
            members[lower] = {};
            sets.join(higher, lower);
        }
    }
    return peaks;
}

Graph subgraph(const Graph& graph, const std::vector<bool>& is_kept) {
    MARROW_ASSERT(count_of(is_kept) == graph.size());
    std::vector<Edge> edges = graph.edges();
    std::erase_if(edges, [&](const Edge& edge) { return !is_kept[edge.first] || !is_kept[edge.second]; });
    return {graph.size(), edges};
}

} // namespace marrow
