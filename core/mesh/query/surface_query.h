#pragma once

#include "core/mesh/mesh.h"

#include <optional>

namespace marrow {

/// A point on a triangle.
struct SurfacePoint {
    int triangle = -1;
    Vec3 position = Vec3::Zero();
    Vec3 barycentric = Vec3::Zero();
    double distance = 0; ///< From the query point or the ray's origin.
};

/// Rays, closest points and inside tests on a triangle soup. Queries may run on many threads.
class SurfaceQuery {
public:
    SurfaceQuery(const Points& positions, std::span<const Triangle> triangles);
    ~SurfaceQuery();
    SurfaceQuery(const SurfaceQuery&) = delete;
    SurfaceQuery& operator=(const SurfaceQuery&) = delete;

    /// The first hit along the unit vector `direction`.
    std::optional<SurfacePoint> cast(const Vec3& origin, const Vec3& direction) const;

    /// Nothing only if there are no triangles.
    std::optional<SurfacePoint> closest(const Vec3& point) const;

    /// Whether most of `rays` rays cross the surface outward more often than inward, or the reverse. This
    /// estimates the generalised winding number, so holes and overlapping shells do no harm.
    bool contains(const Vec3& point, int rays = 9) const;

private:
    struct Scene;
    std::unique_ptr<Scene> scene_;
};

/// Of the point of a triangle that is closest to `point`.
Vec3 closest_barycentric(const Vec3& point, const Mat3& corners);

/// The `index`th of `count` unit vectors spread evenly over the sphere.
Vec3 sphere_direction(int index, int count);

} // namespace marrow
