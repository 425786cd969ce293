#include "core/scan/evening.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/smoothstep.h"
#include "core/mesh/graph.h"
#include "core/mesh/weld.h"

namespace marrow {
namespace {

struct EveningTuning {
    double mild = 1.3;    ///< A ratio of areas, beyond the whole mesh's, that any build or pose may have,
    double gross = 1.8;   ///< and one that is evened out at full speed.
    double crease = 0.25; ///< In edges: how far a vertex may be out of place among its neighbours.
    int rounds = 14;
    double pace = 0.5; ///< A whole step would ring.
};

constexpr EveningTuning evening_tuning;

} // namespace

Points evened(const Mesh& base, const Points& wrapped) {
    const Welding welding = weld(std::array{&base.positions, &wrapped});
    const std::vector<Triangle> triangles = welding.apply(base.triangles());
    const Graph graph(welding.count(), triangle_edges(triangles));
    const Points rest = gather(base.positions, welding.sources);
    const Eigen::ArrayXd rest_areas = vertex_areas(rest, triangles);
    Points own = gather(wrapped, welding.sources);
    const double growth = vertex_areas(own, triangles).sum() / rest_areas.sum();
    for (int round = 0; round < evening_tuning.rounds; ++round) {
        const Points before = own;
        const Eigen::ArrayXd strains = (vertex_areas(before, triangles).array() / rest_areas / growth).log().abs();
        parallel_for(welding.count(), 1024, [&](int vertex) {
            const std::span<const int> ring = graph[vertex];
            if (ring.empty())
                return;
            Points was = rest(Eigen::all, ring);
            Points is = before(Eigen::all, ring);
            const Vec3 detail = rest.col(vertex) - was.rowwise().mean();
            const Vec3 middle = is.rowwise().mean();
            was.colwise() -= was.rowwise().mean().eval();
            is.colwise() -= middle;
            const double scale = std::sqrt(is.squaredNorm() / was.squaredNorm());
            const Vec3 move =
                middle + scale * nearest_rotation(is.lazyProduct(was.transpose())) * detail - before.col(vertex);
            const double strain = std::max(strains[vertex], strains(ring).maxCoeff());
            const double urge =
                std::max(smoothstep((strain - std::log(evening_tuning.mild)) /
                                    std::log(evening_tuning.gross / evening_tuning.mild)),
                         smoothstep(move.norm() / (evening_tuning.crease * is.colwise().norm().mean())));
            if (move.allFinite() && std::isfinite(urge))
                own.col(vertex) += evening_tuning.pace * urge * move;
        });
    }
    return gather(own, welding.of_vertex);
}

} // namespace marrow
