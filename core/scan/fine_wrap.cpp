#include "core/scan/fine_wrap.h"

#include "core/base/parallel.h"
#include "core/mesh/query/outer_surface.h"
#include "core/mesh/query/surface_query.h"

namespace marrow {
namespace {

/// Lengths are in the root of the base's area, which for a person is about 1.3 m.
struct FineWrapTuning {
    /// Over which moves are averaged, from a hand's width to a finger's.
    std::array<double, 2> smoothings{0.035, 0.012};
    double reach = 0.02;  ///< A point of the scan that is further away is of something else.
    double hidden = 1e-3; ///< What skin that sees no sky counts for.
    int steps = 5;        ///< For each smoothing.
};

constexpr FineWrapTuning fine_wrap_tuning;

} // namespace

FineWrap::FineWrap(const Mesh& base)
    : welding_(weld(std::array{&base.positions})), triangles_(welding_.apply(base.triangles())) {
    const Points positions = gather(base.positions, welding_.sources);
    masses_ = vertex_areas(positions, triangles_);
    masses_ =
        masses_ / masses_.sum() + Eigen::VectorXd::Constant(masses_.size(), std::numeric_limits<float>::epsilon());
    const SurfaceQuery surface(positions, triangles_);
    const double size = diagonal(positions);
    parallel_for(welding_.count(), 256, [&](int vertex) {
        masses_[vertex] *= open_side(surface, positions.col(vertex), size).isZero() ? fine_wrap_tuning.hidden : 1;
    });
    // The smoothed moves x solve (M + smoothing² L) x = M d, for masses M, the Laplacian L and the wanted moves d.
    const std::vector<Edge> edges = connected_graph(std::array{&positions}, triangles_).edges();
    for (const double smoothing : fine_wrap_tuning.smoothings) {
        SparseBuilder system(welding_.count());
        for (int vertex = 0; vertex < welding_.count(); ++vertex)
            system.add(vertex, vertex, masses_[vertex]);
        for (const auto& [a, b] : edges)
            system.add_spring(a, b, smoothing * smoothing);
        smoothers_.push_back(std::make_unique<SparseSolver>(system.matrix()));
    }
}

Points FineWrap::onto(const Mesh& scan, const Points& positions, const Eigen::VectorXf& trust) const {
    const SurfaceQuery surface(scan.positions, scan.triangles());
    const Points scans_normals = area_vectors(scan.positions, scan.triangles());
    const Points start = gather(positions, welding_.sources);
    const double reach = fine_wrap_tuning.reach * std::sqrt(vertex_areas(start, triangles_).sum());
    Points own = start;
    for (int step = 0; step < fine_wrap_tuning.steps * count_of(smoothers_); ++step) {
        const Points normals = area_vectors(own, triangles_);
        Eigen::MatrixXd wanted(welding_.count(), 3);
        Eigen::VectorXd facing(welding_.count());
        parallel_for(welding_.count(), 512, [&](int vertex) {
            const SurfacePoint place = surface.closest(own.col(vertex)).value_or(SurfacePoint{.triangle = 0});
            const Vec3 normal = normals.col(vertex).normalized();
            facing[vertex] = normal.dot(
                (scans_normals(Eigen::all, scan.triangles()[place.triangle]) * place.barycentric).normalized());
            wanted.row(vertex) = masses_[vertex] * trust[welding_.sources[vertex]] *
                                 std::exp(-std::pow(place.distance / reach, 2)) *
                                 normal.dot(place.position - own.col(vertex)) * normal;
        });
        facing *= facing.dot(masses_) < 0 ? -1 : 1; // One of them is wound the other way.
        own += smoothers_[step / fine_wrap_tuning.steps]->solve(facing.cwiseMax(0).asDiagonal() * wanted).transpose();
    }
    return positions + gather(own - start, welding_.of_vertex);
}

} // namespace marrow
