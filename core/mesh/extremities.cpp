#include "core/base/disjoint_sets.h"
#include "core/mesh/elastic_fit.h"

#include <algorithm>

namespace marrow {

std::vector<int> find_extremities(const Graph& graph, const Points& positions, int most) {
    // The root mean square distance to a few spread nodes is low in the torso and peaks at every tip.
    std::vector<double> remoteness(graph.size());
    std::vector<double> nearest(graph.size(), std::numeric_limits<double>::infinity());
    for (int probe = 0, source = 0; probe < 32; ++probe) {
        const std::vector<double> distances = graph_distances(graph, positions, std::array{source});
        for (int node = 0; node < graph.size(); ++node) {
            remoteness[node] += distances[node];
            nearest[node] = std::min(nearest[node], distances[node]);
        }
        source = static_cast<int>(std::ranges::max_element(nearest) - nearest.begin());
    }
    // A peak's prominence is how far one must descend from it to reach a higher one.
    std::vector<int> order = all_indices(graph.size());
    std::ranges::stable_sort(order, std::greater<>(), [&](int node) { return remoteness[node]; });
    std::vector<int> rank(order.size());
    for (int i = 0; i < count_of(order); ++i)
        rank[order[i]] = i;
    const double range = remoteness[order.front()] - remoteness[order.back()];
    std::vector<std::pair<double, int>> peaks{{range, order.front()}};
    DisjointSets basins(graph.size());
    for (const int node : order) {
        for (const int other : graph[node]) {
            const int lower = std::max(basins.find(rank[node]), basins.find(rank[other]));
            if (rank[other] < rank[node] && basins.join(rank[node], rank[other]))
                peaks.emplace_back(remoteness[order[lower]] - remoteness[node], order[lower]);
        }
    }
    std::ranges::stable_sort(peaks, std::greater<>());
    std::vector<int> tips;
    for (const auto& [prominence, node] : peaks) {
        if (count_of(tips) < most && prominence > 0.08 * range)
            tips.push_back(node);
    }
    return tips;
}

} // namespace marrow
