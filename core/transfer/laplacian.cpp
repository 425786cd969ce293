#include "core/transfer/laplacian.h"

#include "core/base/assertion.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace marrow {
namespace {

/// Areas are parts of a vertex's among even triangles, where an edge weighs cot 60° = 0.58.
struct LaplacianTuning {
    double most_cotangent = 5;     ///< That of 11°. A sliver would otherwise outweigh all around it.
    double least_mass = 0.1;       ///< A vertex with hardly any area would bring a spurious eigenfunction.
    double length_softening = 0.2; ///< Added to the squared length of an edge with no triangle, to bound its weight.
    double least_bridge_weight = 0.02; ///< Of such an edge, so that a far shell stays attached.
    double least_edge_weight = 1e-3;   ///< Of the others, whose cotangents may add up to less than zero.
};

constexpr LaplacianTuning laplacian_tuning;

/// w = (cot α + cot β) / 2, for the angles opposite each edge (Pinkall and Polthier 1993).
std::map<Edge, double> cotangent_weights(const Points& positions, std::span<const Triangle> triangles) {
    constexpr double least_area = 1e-300; // Against division by zero.
    std::map<Edge, double> weights;
    for (const Triangle& t : triangles) {
        for (int k = 0; k < 3; ++k) {
            const Vec3 u = positions.col(t[(k + 1) % 3]) - positions.col(t[k]);
            const Vec3 v = positions.col(t[(k + 2) % 3]) - positions.col(t[k]);
            weights[std::minmax(t[(k + 1) % 3], t[(k + 2) % 3])] +=
                std::clamp(u.dot(v) / (u.cross(v).norm() + least_area), -laplacian_tuning.most_cotangent,
                           laplacian_tuning.most_cotangent) /
                2;
        }
    }
    return weights;
}

} // namespace

Laplacian make_laplacian(const Points& positions, std::span<const Triangle> triangles, const Graph& graph) {
    MARROW_ASSERT(graph.size() == count_of(positions));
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
    result.masses = result.masses.cwiseMax(laplacian_tuning.least_mass * even_area);

    const std::map<Edge, double> cotangents = cotangent_weights(positions, triangles);
    SparseBuilder builder(graph.size());
    for (const Edge& edge : edges) {
        const auto [a, b] = edge;
        const auto known = cotangents.find(edge);
        // Σ w ℓ² is four times a vertex's area in the plane, whatever its number of neighbours.
        const double even = 4 * even_area / std::sqrt(count_of(graph[a]) * count_of(graph[b])) /
                            (squared_length(edge) + laplacian_tuning.length_softening * even_area);
        builder.add_spring(a, b,
                           known == cotangents.end() ? std::max(even, laplacian_tuning.least_bridge_weight)
                                                     : std::max(known->second, laplacian_tuning.least_edge_weight));
    }
    result.stiffness = builder.matrix();
    return result;
}

} // namespace marrow
