#include "core/mesh/query/outer_surface.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/mesh/query/point_search.h"

#include <random>

namespace marrow {
namespace {

/// The standard leaves its distributions open, so this is what gives equal points everywhere.
double uniform(std::mt19937& random) {
    return static_cast<double>(random()) / 4294967296.0;
}

OrientedPoints cloud_surface(const Points& positions, int count) {
    constexpr int flat_neighbours = 14;
    constexpr int bulk_neighbours = 160; // Enough to reach round a limb, so that their middle is inside it.
    std::mt19937 random;
    std::vector<int> order = all_indices(count_of(positions));
    count = std::min(count, count_of(order));
    for (int i = 0; i < count; ++i)
        std::swap(order[i], order[i + static_cast<int>(uniform(random) * (count_of(order) - i))]);
    OrientedPoints cloud{gather(positions, std::span(order).first(count)), Points(3, count)};
    const PointSearch search(cloud.positions);
    parallel_for(count, 256, [&](int i) {
        const Points nearby =
            gather(cloud.positions,
                   search.nearest(cloud.positions.col(i), std::max(flat_neighbours, bulk_neighbours * count / 6000)));
        const Points flat = nearby.leftCols(std::min(flat_neighbours, count_of(nearby)));
        const Points centred = flat.colwise() - flat.rowwise().mean();
        const Vec3 normal = principal_axes(centred.lazyProduct(centred.transpose())).col(2);
        cloud.normals.col(i) = normal * (normal.dot(cloud.positions.col(i) - nearby.rowwise().mean()) < 0 ? -1 : 1);
    });
    return cloud;
}

} // namespace

Vec3 open_side(const SurfaceQuery& surface, const Vec3& point, double size) {
    constexpr int rays = 14;
    Vec3 sum = Vec3::Zero();
    for (int ray = 0; ray < rays; ++ray) {
        const Vec3 direction = sphere_direction(ray, rays);
        sum += surface.cast(point + 1e-4 * size * direction, direction) ? Vec3::Zero() : direction;
    }
    return sum.normalized();
}

OrientedPoints outer_surface(const Points& positions, std::span<const Triangle> triangles, int count) {
    std::vector<double> areas{0};
    for (const auto& [a, b, c] : triangles)
        areas.push_back(areas.back() +
                        (positions.col(b) - positions.col(a)).cross(positions.col(c) - positions.col(a)).norm());
    if (!(areas.back() > 0))
        return cloud_surface(positions, count);
    const SurfaceQuery surface(positions, triangles);
    const double size = diagonal(positions);
    std::mt19937 random;
    OrientedPoints seen{Points(3, count), Points(3, count)};
    int found = 0;
    constexpr int most_batches = 8; // Layers of clothes may hide most of the faces.
    for (int batch = 0; batch < most_batches && found < count; ++batch) {
        OrientedPoints tried{Points(3, count / 2 + 1), Points(3, count / 2 + 1)};
        for (int i = 0; i < count_of(tried.positions); ++i) {
            const auto& [a, b, c] =
                triangles[std::ranges::upper_bound(areas, uniform(random) * areas.back()) - areas.begin() - 1];
            const double out = std::sqrt(uniform(random));
            const double across = uniform(random);
            tried.positions.col(i) =
                (1 - out) * positions.col(a) + out * ((1 - across) * positions.col(b) + across * positions.col(c));
            tried.normals.col(i) =
                (positions.col(b) - positions.col(a)).cross(positions.col(c) - positions.col(a)).normalized();
        }
        parallel_for(count_of(tried.positions), 256, [&](int i) {
            const Vec3 open = open_side(surface, tried.positions.col(i), size);
            tried.normals.col(i) *= open.isZero() ? 0 : open.dot(tried.normals.col(i)) < 0 ? -1 : 1;
        });
        for (int i = 0; i < count_of(tried.positions) && found < count; ++i) {
            if (!tried.normals.col(i).isZero()) {
                seen.positions.col(found) = tried.positions.col(i);
                seen.normals.col(found++) = tried.normals.col(i);
            }
        }
    }
    return {seen.positions.leftCols(found), seen.normals.leftCols(found)};
}

} // namespace marrow
