#include "core/transfer/spectral_shape.h"

#include "core/base/assertion.h"
#include "core/base/progress.h"
#include "core/mesh/objects.h"
#include "core/mesh/weld.h"
#include "core/numerics/dense_solver.h"
#include "core/transfer/laplacian.h"

#include <algorithm>
#include <map>
#include <set>

namespace marrow {
namespace {

constexpr int most_nodes = 2500;

/// A welded mesh whose long edges are halved until there are enough vertices to spread nodes evenly over.
struct Refined {
    std::vector<Vec3> positions;
    std::vector<Triangle> triangles;
    std::vector<Edge> parents; ///< Of each vertex that was added.

    void split_edges_longer_than(double longest) {
        std::map<Edge, int> middles;
        std::vector<Triangle> waiting = std::exchange(triangles, {});
        while (!waiting.empty()) {
            Triangle t = waiting.back();
            waiting.pop_back();
            const auto side = [&](int k) { return (positions[t[k]] - positions[t[(k + 1) % 3]]).norm(); };
            const int k = std::ranges::max({0, 1, 2}, {}, side);
            if (side(k) <= longest) {
                triangles.push_back(t);
                continue;
            }
            std::ranges::rotate(t, t.begin() + k);
            const auto [middle, added] = middles.try_emplace(std::minmax(t[0], t[1]), count_of(positions));
            if (added) {
                positions.emplace_back(Vec3((positions[t[0]] + positions[t[1]]) / 2));
                parents.emplace_back(t[0], t[1]);
            }
            waiting.push_back({t[0], middle->second, t[2]});
            waiting.push_back({middle->second, t[1], t[2]});
        }
    }

    /// As the welded vertices that it lies between, nearest first.
    std::vector<std::pair<int, float>> sources_of(int vertex) const {
        const int originals = count_of(positions) - count_of(parents);
        std::map<int, float> shares{{vertex, 1}};
        while (shares.rbegin()->first >= originals) {
            const auto [added, share] = *shares.rbegin();
            shares.erase(added);
            shares[parents[added - originals].first] += share / 2;
            shares[parents[added - originals].second] += share / 2;
        }
        std::vector<std::pair<int, float>> sources(shares.begin(), shares.end());
        std::ranges::stable_sort(sources, std::greater<>(), &std::pair<int, float>::second);
        return sources;
    }
};

/// The dual of the patches: a triangle wherever three of them meet.
std::vector<Triangle> dual_triangles(const Patches& patches, std::span<const Triangle> triangles, bool inside_out) {
    std::set<Triangle> found;
    for (const Triangle& t : triangles) {
        Triangle dual{patches.of_vertex[t[0]], patches.of_vertex[t[inside_out ? 2 : 1]],
                      patches.of_vertex[t[inside_out ? 1 : 2]]};
        std::ranges::rotate(dual, std::ranges::min_element(dual));
        if (dual[0] != dual[1] && dual[1] != dual[2] && dual[2] != dual[0])
            found.insert(dual);
    }
    return {found.begin(), found.end()};
}

} // namespace

SpectralShape::SpectralShape(const Mesh& mesh, const std::string& subject) {
    const Welding welding = weld(std::array{&mesh.positions}, moving_triangles(mesh));
    Points positions = gather(mesh.positions, welding.sources);
    const double size = diagonal(positions);
    const Vec3 centre = bounds(positions).center();
    Refined refined{{}, welding.apply(moving_triangles(mesh)), {}};
    constexpr int fewest_cloud_points = 200; // A cloud cannot be subdivided, as a mesh is.
    constexpr int fewest_mesh_vertices = 8;
    if (welding.count() < (refined.triangles.empty() ? fewest_cloud_points : fewest_mesh_vertices) || !(size > 0))
        throw InputError(
            subject, "has only " + std::to_string(welding.count()) + " distinct vertices, which is too few to match",
            "Use a mesh of the whole character.");
    positions = (positions.colwise() - centre) / size;
    refined.positions.assign(positions.colwise().begin(), positions.colwise().end());
    if (!refined.triangles.empty()) {
        constexpr double least_area = 0.01; // In squared diagonals, so that a wire is not split without end.
        const double area = std::max(vertex_areas(positions, refined.triangles).sum(), least_area);
        refined.split_edges_longer_than(std::sqrt(area / most_nodes));
        positions = Points::Map(refined.positions[0].data(), 3, count_of(refined.positions));
    }
    poll_cancellation();

    const Graph fine = connected_graph(std::array<const Points*, 1>{&positions}, refined.triangles);
    const Patches patches = make_patches(fine, positions, std::min(most_nodes, count_of(positions) / 2));
    nodes = patch_points(patches, positions, refined.triangles);
    graph = patches.graph;
    triangles = dual_triangles(patches, refined.triangles,
                               area_vectors(positions, refined.triangles).cwiseProduct(positions).sum() < 0);
    for (const int seed : patches.seeds) {
        for (auto& [vertex, share] : node_sources.emplace_back(refined.sources_of(seed)))
            vertex = welding.sources[vertex];
    }
    for (const int welded : welding.nearest_welded(mesh.positions))
        vertex_blends.push_back(patches.blends[welded]);

    const Laplacian laplacian = make_laplacian(nodes.positions, triangles, graph);
    const double side = std::sqrt(laplacian.masses.sum());
    nodes.positions /= side;
    skin = std::make_shared<const ElasticShape>(graph, nodes);
    masses = laplacian.masses / laplacian.masses.sum();
    to_mesh = Eigen::Translation3d(centre) * Eigen::Scaling(size * side);
    basis = smallest_eigenvectors(laplacian.stiffness, masses, std::min(basis_size, node_count() / 2));
}

Eigen::MatrixXd SpectralShape::project(const Eigen::MatrixXd& values, int size) const {
    MARROW_ASSERT(values.rows() == node_count() && size <= basis.vectors.cols());
    return transposed_product(basis.vectors.leftCols(size), masses.asDiagonal() * values);
}

} // namespace marrow
