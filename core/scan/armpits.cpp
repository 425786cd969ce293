#include "core/scan/armpits.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/mesh/graph.h"
#include "core/mesh/weld.h"
#include "core/numerics/sparse_solver.h"

#include <algorithm>

namespace marrow {
namespace {

/// Lengths are in statures.
struct ArmpitTuning {
    double below_shoulder = 0.055;
    double radius = 0.06;     ///< At which the smoothing has fallen to 1 / e. It ends at twice that.
    double smoothing = 0.012; ///< It takes out what is narrower than about six times this.
};

constexpr ArmpitTuning armpit_tuning;

/// A thin plate, which unlike a membrane does not shrink the arm. For the Laplacian L, the areas m and each vertex's
/// smoothing length s, it makes Σ m |x - x₀|² + Σ s⁴ |L x|² / m least.
void smooth_around(Points& positions, std::span<const Triangle> all, const Vec3& centre, double stature) {
    const auto radii = [&](const Vec3& point) { return (point - centre).norm() / (armpit_tuning.radius * stature); };
    std::vector<Triangle> nearby;
    std::ranges::copy_if(all, std::back_inserter(nearby), [&](const Triangle& corners) {
        return std::ranges::all_of(corners, [&](int vertex) { return radii(positions.col(vertex)) < 2; });
    });
    if (nearby.empty())
        return;
    const Welding welding = weld(std::array<const Points*, 1>{&positions}, nearby);
    const Points own = gather(positions, welding.sources);
    const std::vector<Triangle> triangles = welding.apply(nearby);
    Eigen::VectorXd areas = vertex_areas(own, triangles);
    areas.array() += areas.mean(); // The Laplacian takes all triangles to be alike.
    SparseBuilder springs(welding.count());
    for (const auto& [a, b] : Graph(welding.count(), triangle_edges(triangles)).edges())
        springs.add_spring(a, b, 1);
    Eigen::VectorXd bending(welding.count());
    for (int vertex = 0; vertex < welding.count(); ++vertex)
        bending[vertex] =
            std::pow(armpit_tuning.smoothing * stature * std::exp(-std::pow(radii(own.col(vertex)), 2)), 4) /
            areas[vertex];
    const SparseMatrix laplacian = springs.matrix();
    const SparseMatrix system = SparseMatrix(laplacian * bending.asDiagonal()) * laplacian;
    const Eigen::MatrixXd smooth =
        SparseSolver(system + SparseMatrix(areas.asDiagonal())).solve(areas.asDiagonal() * own.transpose());
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        if (welding.of_vertex[vertex] >= 0)
            positions.col(vertex) = smooth.row(welding.of_vertex[vertex]);
    }
}

} // namespace

Points with_smooth_armpits(const Rig& rig) {
    Points positions = rig.mesh.positions;
    const double stature = bounds(positions).sizes().y();
    for (const Side side : both_sides) {
        if (const int arm = find_role(rig.skeleton, {BodyPart::UpperArm, side}); arm >= 0)
            smooth_around(positions, rig.mesh.triangles(),
                          rig.skeleton[arm].joint - armpit_tuning.below_shoulder * stature * Vec3::UnitY(), stature);
    }
    return positions;
}

} // namespace marrow
