#include "core/scan/armpits.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/mesh/patches.h"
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
    int most_nodes = 2500;    ///< A denser mesh moves with so many of its vertices, and keeps its detail.
};

constexpr ArmpitTuning armpit_tuning;

/// A thin plate, which unlike a membrane does not shrink the arm. For the Laplacian L, of unit springs, a node's area m
/// and its smoothing length s, it makes Σ |x - x₀|² + Σ s⁴ |L x / (√3 m)|² least.
void smooth_around(Points& positions, std::span<const Triangle> all, const Vec3& centre, double stature) {
    const auto radii = [&](const Vec3& point) { return (point - centre).norm() / (armpit_tuning.radius * stature); };
    std::vector<Triangle> nearby;
    std::ranges::copy_if(all, std::back_inserter(nearby), [&](const Triangle& corners) {
        return std::ranges::all_of(corners, [&](int vertex) { return radii(positions.col(vertex)) < 2; });
    });
    if (nearby.empty())
        return;
    const Welding welding = weld(std::array<const Points*, 1>{&positions}, nearby);
    const Points fine = gather(positions, welding.sources);
    const std::vector<Triangle> triangles = welding.apply(nearby);
    const Patches patches = make_patches(connected_graph(std::array{&fine}, triangles), fine, armpit_tuning.most_nodes);
    const Points own = gather(fine, patches.seeds);
    const double area = vertex_areas(fine, triangles).sum() / patches.count();
    SparseBuilder springs(patches.count());
    for (const auto& [a, b] : patches.graph.edges())
        springs.add_spring(a, b, 1);
    Eigen::VectorXd bending(patches.count());
    for (int node = 0; node < patches.count(); ++node)
        bending[node] = std::pow(armpit_tuning.smoothing * stature * std::exp(-std::pow(radii(own.col(node)), 2)), 4) /
                        (3 * area * area);
    const SparseMatrix laplacian = springs.matrix();
    const SparseMatrix plate = SparseMatrix(laplacian * bending.asDiagonal()) * laplacian;
    const SparseMatrix identity(Eigen::VectorXd::Ones(patches.count()).asDiagonal());
    const Points moves = SparseSolver(plate + identity).solve(own.transpose()).transpose() - own;
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        const int welded = welding.of_vertex[vertex];
        if (welded < 0)
            continue;
        const auto& [nodes, shares] = patches.blends[welded];
        positions.col(vertex) += patches.count() == welding.count()
                                     ? Vec3(moves.col(patches.of_vertex[welded]))
                                     : Vec3(moves(Eigen::all, nodes) * Eigen::Vector4f(shares.data()).cast<double>());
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
