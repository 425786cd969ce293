#include "core/mesh/graph.h"

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/mesh/query/point_search.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <queue>

namespace marrow {
namespace {

/// Each vertex's positions in a few poses, stacked. Points near in this space stay near as the character moves.
Eigen::MatrixXd trajectories(std::span<const Points* const> poses) {
    const Eigen::Index used = std::min(4, count_of(poses));
    Eigen::MatrixXd stacked(3 * used, poses.front()->cols());
    for (Eigen::Index k = 0; k < used; ++k)
        stacked.middleRows(3 * k, 3) = *poses[k * poses.size() / used];
    return stacked;
}

std::vector<Edge> nearest_neighbour_edges(const Eigen::MatrixXd& points) {
    constexpr int neighbours = 8;
    const PointSearch search(points);
    std::vector<Edge> edges(points.cols() * neighbours, {0, 0});
    parallel_for(static_cast<int>(points.cols()), 1024, [&](int point) {
        int slot = point * neighbours;
        for (const int other : search.nearest(points.col(point), neighbours))
            edges[slot++] = {point, other};
    });
    return edges;
}

/// Links from the members of one shell that lie about as near to another shell as any of them does.
std::vector<Edge> bridges_from(std::span<const int> members, std::span<const int> shell_of,
                               const Eigen::MatrixXd& points, const PointSearch& search) {
    // A query may visit the whole shell before it leaves it, so a large shell is sampled.
    constexpr std::size_t visit_budget = 20'000'000;
    const std::size_t stride = std::min(1 + members.size() * members.size() / visit_budget, 1 + members.size() / 32);
    const int shell = shell_of[members.front()];
    std::vector<std::pair<double, Edge>> gaps;
    for (std::size_t i = 0; i < members.size(); i += stride) {
        const int other = search.nearest_if(points.col(members[i]), [&](int v) { return shell_of[v] != shell; });
        gaps.emplace_back((points.col(other) - points.col(members[i])).norm(), Edge{members[i], other});
    }
    std::ranges::sort(gaps);
    // Three links at least, so that the shell cannot swivel about them.
    const double reach = 1.5 * gaps[std::min(gaps.size() - 1, 2 + gaps.size() / 100)].first;
    std::vector<Edge> bridges;
    for (const auto& [gap, edge] : gaps) {
        if (gap <= reach)
            bridges.push_back(edge);
    }
    return bridges;
}

void bridge_shells(std::span<const Points* const> poses, std::vector<Edge>& edges) {
    const int count = count_of(*poses.front());
    DisjointSets shells(count);
    for (const auto& [a, b] : edges)
        shells.join(a, b);
    std::vector<int> shell_of = shells.labels();
    if (label_count(shell_of) <= 1)
        return;
    const Eigen::MatrixXd points = trajectories(poses);
    const PointSearch search(points);
    for (; label_count(shell_of) > 1; shell_of = shells.labels()) {
        std::vector<std::vector<int>> members(label_count(shell_of));
        for (int vertex = 0; vertex < count; ++vertex)
            members[shell_of[vertex]].push_back(vertex);
        members.erase(std::ranges::max_element(members, {}, &std::vector<int>::size));
        std::vector<std::vector<Edge>> bridges(members.size());
        parallel_for(count_of(members), 1,
                     [&](int i) { bridges[i] = bridges_from(members[i], shell_of, points, search); });
        for (const auto& some : bridges) {
            for (const Edge& bridge : some) {
                edges.push_back(bridge);
                shells.join(bridge.first, bridge.second);
            }
        }
    }
}

} // namespace

Graph::Graph(int count, std::span<const Edge> edges) {
    std::vector<int> ends(count + 1);
    for (const auto& [a, b] : edges) {
        ++ends[a + 1];
        ++ends[b + 1];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<int> repeated(ends.back());
    for (const auto& [a, b] : edges) {
        repeated[ends[a]++] = b;
        repeated[ends[b]++] = a;
    }
    const auto first_of = [&](int vertex) { return repeated.begin() + (vertex > 0 ? ends[vertex - 1] : 0); };
    starts_.resize(count + 1);
    parallel_for(count, 2048, [&](int vertex) {
        const auto first = first_of(vertex);
        std::sort(first, first_of(vertex + 1));
        starts_[vertex + 1] =
            static_cast<int>(std::remove(first, std::unique(first, first_of(vertex + 1)), vertex) - first);
    });
    for (int vertex = 0; vertex < count; ++vertex) {
        neighbours_.insert(neighbours_.end(), first_of(vertex), first_of(vertex) + starts_[vertex + 1]);
        starts_[vertex + 1] += starts_[vertex];
    }
}

std::vector<Edge> Graph::edges() const {
    std::vector<Edge> result;
    for (int vertex = 0; vertex < size(); ++vertex) {
        for (const int other : (*this)[vertex]) {
            if (vertex < other)
                result.emplace_back(vertex, other);
        }
    }
    return result;
}

std::vector<Edge> triangle_edges(std::span<const Triangle> triangles) {
    std::vector<Edge> edges;
    edges.reserve(3 * triangles.size());
    for (const Triangle& t : triangles) {
        for (int k = 0; k < 3; ++k)
            edges.emplace_back(t[k], t[(k + 1) % 3]);
    }
    return edges;
}

std::vector<double> graph_distances(const Graph& graph, const Points& positions, std::span<const int> sources) {
    using Entry = std::pair<double, int>;
    std::vector<double> distances(graph.size(), std::numeric_limits<double>::infinity());
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
    for (const int source : sources)
        front.emplace(distances[source] = 0, source);
    while (!front.empty()) {
        const auto [distance, vertex] = front.top();
        front.pop();
        if (distance > distances[vertex])
            continue;
        for (const int other : graph[vertex]) {
            const double through = distance + (positions.col(other) - positions.col(vertex)).norm();
            if (through < distances[other])
                front.emplace(distances[other] = through, other);
        }
    }
    return distances;
}

Graph connected_graph(std::span<const Points* const> poses, std::span<const Triangle> triangles) {
    std::vector<Edge> edges =
        triangles.empty() ? nearest_neighbour_edges(trajectories(poses)) : triangle_edges(triangles);
    bridge_shells(poses, edges);
    return {count_of(*poses.front()), edges};
}

} // namespace marrow
