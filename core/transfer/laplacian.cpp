#include "core/transfer/laplacian.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace marrow {
namespace {

std::map<Edge, double> cotangent_weights(const Points& positions, std::span<const Triangle> triangles) {
    constexpr double steepest = 5;
    std::map<Edge, double> weights;
    for (const Triangle& t : triangles) {
        for (int k = 0; k < 3; ++k) {
            const Vec3 u = positions.col(t[(k + 1) % 3]) - positions.col(t[k]);
            const Vec3 v = positions.col(t[(k + 2) % 3]) - positions.col(t[k]);
            weights[std::minmax(t[(k + 1) % 3], t[(k + 2) % 3])] +=
                std::clamp(u.dot(v) / (u.cross(v).norm() + 1e-300), -steepest, steepest) / 2;
        }
    }
    return weights;
}

} // namespace

Laplacian make_laplacian(const Points& positions, std::span<const Triangle> triangles, const Graph& graph) {
    const std::vector<Edge> edges = graph.edges();
    const auto squared_length = [&](const Edge& edge) {
        return (positions.col(edge.first) - positions.col(edge.second)).squaredNorm();
    };
    Eigen::VectorXd spacings = Eigen::VectorXd::Zero(graph.size());
    for (const Edge& edge : edges) {
        spacings[edge.first] += std::sqrt(squared_length(edge)) / count_of(graph[edge.first]);
        spacings[edge.second] += std::sqrt(squared_length(edge)) / count_of(graph[edge.second]);
    }
    const double even_area = std::sqrt(3.0) / 2 * std::pow(spacings.mean(), 2);
    Laplacian result{{},
                     triangles.empty() ? Eigen::VectorXd::Constant(graph.size(), even_area)
                                       : vertex_areas(positions, triangles)};
    result.masses = result.masses.cwiseMax(0.1 * even_area);

    const std::map<Edge, double> cotangents = cotangent_weights(positions, triangles);
    SparseBuilder builder(graph.size());
    for (const Edge& edge : edges) {
        const auto [a, b] = edge;
        const auto known = cotangents.find(edge);
        // Σ w ℓ² is four times a vertex's area in the plane, whatever its number of neighbours.
        const double even = 4 * even_area / std::sqrt(count_of(graph[a]) * count_of(graph[b])) /
                            (squared_length(edge) + 0.2 * even_area);
        builder.add_spring(a, b, known == cotangents.end() ? std::max(even, 0.02) : std::max(known->second, 1e-3));
    }
    result.stiffness = builder.matrix();
    return result;
}

} // namespace marrow
