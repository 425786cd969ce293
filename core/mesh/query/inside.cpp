#include "core/mesh/query/inside.h"

#include "core/base/parallel.h"
#include "core/mesh/query/surface_query.h"

namespace marrow {
namespace {

constexpr int rays = 31;

/// The middle of the body behind the nearest skin, or else the deepest of some points in a growing ball.
std::optional<Vec3> place_inside(const SurfaceQuery& query, const Vec3& point, double size) {
    const std::optional<SurfacePoint> skin = query.closest(point);
    if (!skin || skin->distance > 0.06 * size)
        return std::nullopt;
    const Vec3 inward = (skin->position - point).normalized();
    if (const auto opposite =
            inward.isZero() ? std::nullopt : query.cast(skin->position + 1e-5 * size * inward, inward)) {
        const Vec3 middle = skin->position + std::min(opposite->distance / 2, 0.01 * size) * inward;
        if (query.contains(middle, rays))
            return middle;
    }
    constexpr int directions = 40;
    for (const double reach : {0.004, 0.01, 0.02, 0.04}) {
        std::optional<Vec3> best;
        double deepest = 0;
        for (int k = 0; k < directions; ++k) {
            const Vec3 candidate = skin->position + reach * size * sphere_direction(k, directions);
            const double depth = query.closest(candidate).value_or(SurfacePoint()).distance;
            if (depth > deepest && query.contains(candidate, rays)) {
                best = candidate;
                deepest = depth;
            }
        }
        if (best)
            return best;
    }
    return std::nullopt;
}

} // namespace

Vec3 middle_behind(const Mesh& mesh, const Vec3& point, const Vec3& direction) {
    const std::optional<SurfacePoint> opposite =
        SurfaceQuery(mesh.positions, mesh.triangles())
            .cast(point + 1e-4 * diagonal(mesh.positions) * direction, direction);
    return opposite ? Vec3((point + opposite->position) / 2) : point;
}

Points moved_inside(Points points, const Mesh& mesh) {
    const SurfaceQuery query(mesh.positions, mesh.triangles());
    const double size = diagonal(mesh.positions);
    parallel_for(count_of(points), 1, [&](int i) {
        if (!query.contains(points.col(i), rays))
            points.col(i) = place_inside(query, points.col(i), size).value_or(points.col(i));
    });
    return points;
}

} // namespace marrow
