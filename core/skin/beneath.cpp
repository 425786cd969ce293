#include "core/skin/beneath.h"

#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/mesh/graph.h"
#include "core/mesh/pieces.h"
#include "core/mesh/query/surface_query.h"
#include "core/mesh/weld.h"
#include "core/numerics/sparse_solver.h"

namespace marrow {
namespace {

/// Lengths are in diagonals of the body.
struct BeneathTuning {
    double snug = 0.012;            ///< Cloth this far from the skin is still mostly moved by it.
    double blur = 0.004;            ///< Over which copied weights are smoothed even where it is snug.
    double least_confidence = 2e-4; ///< The confidence of loose cloth, beside 1 for snug cloth.
    int facing_power = 6;           ///< On the cosine between cloth and skin: a tilt of 27° halves the confidence.
    double least_area = 1e-12;      ///< Of a vertex, so that one with no faces is held too.
    double least_weight = 1e-3; ///< It is taken off every weight, as diffusion leaves a trace of each bone everywhere.
};

constexpr BeneathTuning beneath_tuning;

/// These vertices alone, with the triangles among them.
Mesh cut_out(const Mesh& mesh, std::span<const int> vertices) {
    std::vector<int> new_index(mesh.vertex_count(), -1);
    for (int i = 0; i < count_of(vertices); ++i)
        new_index[vertices[i]] = i;
    std::vector<Triangle> triangles;
    for (const auto& [a, b, c] : mesh.triangles()) {
        if (std::min({new_index[a], new_index[b], new_index[c]}) >= 0)
            triangles.push_back({new_index[a], new_index[b], new_index[c]});
    }
    return make_mesh(gather(mesh.positions, vertices), triangles);
}

} // namespace

SkinWeights weights_from_beneath(const Rig& body, std::span<const Triangle> skin, const Mesh& cloth,
                                 const std::string& subject) {
    MARROW_ASSERT(!skin.empty());
    const double size = diagonal(body.mesh.positions);
    const Welding welding = weld(std::array{&cloth.positions});
    const Points points = gather(cloth.positions, welding.sources);
    const std::vector<Triangle> triangles = welding.apply(cloth.triangles());
    const Points normals = area_vectors(points, triangles);
    const Eigen::VectorXd areas = triangles.empty()
                                      ? Eigen::VectorXd::Constant(count_of(points), size * size / count_of(points))
                                      : vertex_areas(points, triangles);
    const SurfaceQuery surface(body.mesh.positions, skin);
    require_memory(2.0 * sizeof(double) * count_of(points) * body.bone_count(), subject);
    // For each bone this solves
    //     (L + C / blur²) w = C w0 / blur²
    // with w0 the weights at the closest points of the skin, L a graph Laplacian, and C the confidence times the area.
    Eigen::VectorXd data_weights(count_of(points));
    Eigen::MatrixXd copied = Eigen::MatrixXd::Zero(count_of(points), body.bone_count());
    parallel_for(count_of(points), 1024, [&](int vertex) {
        const SurfacePoint closest = *surface.closest(points.col(vertex));
        const auto [a, b, c] = skin[closest.triangle];
        const Points& on_body = body.mesh.positions;
        // Cloth has two sides, so only the tilt between the surfaces counts.
        const double facing =
            triangles.empty()
                ? 1
                : std::abs(normals.col(vertex).normalized().dot(
                      (on_body.col(b) - on_body.col(a)).cross(on_body.col(c) - on_body.col(a)).normalized()));
        const double confidence = std::exp(-std::pow(closest.distance / (beneath_tuning.snug * size), 2)) *
                                  std::pow(facing, beneath_tuning.facing_power);
        data_weights[vertex] = (confidence + beneath_tuning.least_confidence) *
                               (areas[vertex] + beneath_tuning.least_area * size * size) /
                               std::pow(beneath_tuning.blur * size, 2);
        for (int corner = 0; corner < 3; ++corner) {
            for (const auto& [bone, weight] : body.weights[skin[closest.triangle][corner]])
                copied(vertex, bone) += data_weights[vertex] * closest.barycentric[corner] * weight;
        }
    });
    constexpr double least_squared_length = 1e-300; // Against division by zero.
    SparseBuilder system(count_of(points));
    for (const auto& [a, b] : connected_graph(std::array{&points}, triangles).edges())
        system.add_spring(a, b,
                          std::min(1.0, (areas[a] + areas[b]) / 2 /
                                            ((points.col(a) - points.col(b)).squaredNorm() + least_squared_length)));
    for (int vertex = 0; vertex < count_of(points); ++vertex)
        system.add(vertex, vertex, data_weights[vertex]);
    const Eigen::MatrixXd inpainted = SparseSolver(system.matrix()).solve(copied);

    SkinWeights weights(cloth.vertex_count(), body.weights.limit());
    WeightMixer mixer;
    for (int vertex = 0; vertex < cloth.vertex_count(); ++vertex) {
        for (int bone = 0; bone < body.bone_count(); ++bone) {
            if (const double weight = inpainted(welding.of_vertex[vertex], bone); weight > beneath_tuning.least_weight)
                mixer.add(bone, static_cast<float>(weight - beneath_tuning.least_weight));
        }
        mixer.pour(weights, vertex);
    }
    return weights;
}

SkinWeights weights_from_beneath(const Rig& rig, std::span<const int> vertices, std::span<const int> loose) {
    std::vector<int> no_skin(vertices.begin(), vertices.end());
    no_skin.insert(no_skin.end(), loose.begin(), loose.end());
    const std::vector<Triangle> rest = triangles_without(rig.mesh, no_skin);
    if (rest.empty() || vertices.empty())
        throw InputError("", "There is no skin beneath to follow", "Choose only what lies on the body.");
    std::vector<Triangle> skin = rest;
    std::erase_if(skin, [&](const Triangle& triangle) {
        return group_of(rig.skeleton[rig.weights.leading_bone(triangle[0])].role.part) == PartGroup::Outfit;
    });
    return weights_from_beneath(rig, skin.empty() ? rest : skin, cut_out(rig.mesh, vertices), "The selection");
}

} // namespace marrow
