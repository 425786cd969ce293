#include "core/transfer/garment.h"

#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/mesh/graph.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/outer_surface.h"
#include "core/mesh/weld.h"
#include "core/numerics/sparse_solver.h"
#include "core/rig/edit/inheritance.h"

namespace marrow {
namespace {

/// Lengths are in diagonals of the body.
struct GarmentTuning {
    double snug = 0.012;            ///< Cloth this far from the skin is still mostly moved by it.
    double worn = 0.05;             ///< Cloth this near is on the body.
    double blur = 0.004;            ///< Over which copied weights are smoothed even where it is snug.
    double parallel = 0.8;          ///< The least cosine between cloth and the skin that it follows.
    double least_following = 0.45;  ///< Smooth clothes have 0.9, and folds take some off; other bodies have under 0.4.
    double least_confidence = 2e-4; ///< The confidence of loose cloth, beside 1 for snug cloth.
    int facing_power = 6;           ///< On the cosine between cloth and skin: a tilt of 27° halves the confidence.
    double least_area = 1e-12;      ///< Of a vertex, so that one with no faces is held too.
    double least_weight = 1e-3; ///< It is taken off every weight, as diffusion leaves a trace of each bone everywhere.
    double least_worn = 0.02;   ///< With less of it on the body, it is refused.
    double usually_worn = 0.6;  ///< A mesh with less of it on the body is not guessed to be a garment,
    double most_cover = 0.85;   ///< nor is one that covers more of the body's skin, or of its height.
    double fair_confidence = 0.5; ///< Below this, the result comes with a doubt.
};

constexpr GarmentTuning garment_tuning;

/// The part of `from` that lies within `reach` of the other surface.
double fraction_near(const Mesh& from, const Mesh& other, double reach) {
    const Points points = outer_surface(from.positions, moving_triangles(from), 500).positions;
    const SurfaceQuery surface(other.positions, moving_triangles(other));
    double fraction = 0;
    for (const auto& point : points.colwise()) {
        if (const auto closest = surface.closest(point); closest && closest->distance < reach)
            fraction += 1.0 / count_of(points);
    }
    return fraction;
}

/// Whether `mesh` lies over the skin and along it. A shorter character in the body's place cuts through it instead.
bool follows_skin(const Mesh& mesh, const Mesh& body) {
    const OrientedPoints samples = outer_surface(mesh.positions, moving_triangles(mesh), 500);
    const std::vector<Triangle> triangles = moving_triangles(body);
    const SurfaceQuery skin(body.positions, triangles);
    const double depth = garment_tuning.blur * diagonal(body.positions);
    double following = 0;
    for (int i = 0; i < count_of(samples.positions); ++i) {
        const auto closest = skin.closest(samples.positions.col(i));
        if (!closest || (closest->distance > depth && skin.contains(samples.positions.col(i))))
            continue;
        const Mat3 corners = body.positions(Eigen::all, triangles[closest->triangle]);
        const Vec3 normal = (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0)).normalized();
        following += std::abs(normal.dot(samples.normals.col(i))) > garment_tuning.parallel ? 1 : 0;
    }
    return following > garment_tuning.least_following * count_of(samples.positions);
}

} // namespace

bool looks_like_garment(const Rig& body, const Mesh& mesh) {
    const double reach = garment_tuning.worn * diagonal(body.mesh.positions);
    if (mesh.triangles().empty() || fraction_near(mesh, body.mesh, reach) < garment_tuning.usually_worn)
        return false;
    if (!follows_skin(mesh, body.mesh))
        return false;
    // Another character that stands in the same place covers a part too, but is as tall.
    const auto extent = [](const Points& points) { return points.row(1).maxCoeff() - points.row(1).minCoeff(); };
    return fraction_near(body.mesh, mesh, reach / 2) < garment_tuning.most_cover &&
           extent(mesh.positions) < garment_tuning.most_cover * extent(body.mesh.positions);
}

TransferResult skin_garment(const Rig& body, const Mesh& garment, const std::string& subject) {
    MARROW_ASSERT(body.weights.vertex_count() == body.mesh.vertex_count());
    const std::vector<Triangle> skin = moving_triangles(body.mesh);
    const double size = diagonal(body.mesh.positions);
    const double worn = skin.empty() ? 0 : fraction_near(garment, body.mesh, garment_tuning.worn * size);
    if (worn < garment_tuning.least_worn)
        throw InputError(
            subject, "does not sit on the rig's body",
            "Export it in the body's bind pose, place and unit; or, if it is a character, transfer without --garment.");
    const Welding welding = weld(std::array{&garment.positions});
    const Points points = gather(garment.positions, welding.sources);
    const std::vector<Triangle> triangles = welding.apply(garment.triangles());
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
        const double confidence = std::exp(-std::pow(closest.distance / (garment_tuning.snug * size), 2)) *
                                  std::pow(facing, garment_tuning.facing_power);
        data_weights[vertex] = (confidence + garment_tuning.least_confidence) *
                               (areas[vertex] + garment_tuning.least_area * size * size) /
                               std::pow(garment_tuning.blur * size, 2);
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

    TransferResult result{
        {garment, body.skeleton, SkinWeights(garment.vertex_count(), body.weights.limit()), body.clips},
        {},
        {},
        std::min(1.0, 2 * worn),
        {}};
    result.rig.body = body.body;
    result.rig.saved_pose = body.saved_pose;
    match_morph_keys(result.rig.clips, *body.mesh.morphs, *garment.morphs);
    WeightMixer mixer;
    for (int vertex = 0; vertex < garment.vertex_count(); ++vertex) {
        for (int bone = 0; bone < body.bone_count(); ++bone) {
            if (const double weight = inpainted(welding.of_vertex[vertex], bone); weight > garment_tuning.least_weight)
                mixer.add(bone, static_cast<float>(weight - garment_tuning.least_weight));
        }
        mixer.pour(result.rig.weights, vertex);
    }
    if (result.confidence < garment_tuning.fair_confidence) {
        result.doubt = "Little of it lies near the body. Check that it was made on this body, in its bind pose.";
        result.doubtful_vertices = all_indices(garment.vertex_count());
        std::erase_if(result.doubtful_vertices, [&](int vertex) {
            return surface.closest(garment.positions.col(vertex))->distance < garment_tuning.worn * size;
        });
    }
    return result;
}

} // namespace marrow
