#pragma once

#include "core/mesh/mesh.h"

#include <utility>

namespace marrow {

using Edge = std::pair<int, int>;

/// Which vertices are neighbours. It serves meshes, soups and point clouds alike.
class Graph {
public:
    Graph() = default;

    /// Edges are undirected; repeats and loops are dropped.
    Graph(int count, std::span<const Edge> edges);

    int size() const { return count_of(starts_) - 1; }

    std::span<const int> operator[](int vertex) const {
        return {neighbours_.data() + starts_[vertex], neighbours_.data() + starts_[vertex + 1]};
    }

    /// Each edge once, lower vertex first.
    std::vector<Edge> edges() const;

private:
    std::vector<int> starts_{0};
    std::vector<int> neighbours_;
};

std::vector<Edge> triangle_edges(std::span<const Triangle> triangles);

/// The length of the shortest path from the nearest of `sources` to each vertex.
std::vector<double> graph_distances(const Graph& graph, const Points& positions, std::span<const int> sources);

/// The mesh's edges, or a point cloud's nearest neighbours, with bridges that tie each separate shell to what it
/// stays closest to in all of `poses`. The result is connected.
Graph connected_graph(std::span<const Points* const> poses, std::span<const Triangle> triangles);

} // namespace marrow
