#pragma once

#include "core/mesh/elastic_fit.h"
#include "core/mesh/query/surface_query.h"

namespace marrow {

/// About `count` points spread by area over what can be seen of a mesh from outside, with normals that face out
/// however its faces are wound. Any run of them is an even sample too. Of a point cloud, its own points, with normals
/// from their neighbours.
OrientedPoints outer_surface(const Points& positions, std::span<const Triangle> triangles, int count);

/// The mean of the directions in which a point on the surface sees the sky; zero if it is hidden.
Vec3 open_side(const SurfaceQuery& surface, const Vec3& point, double size);

} // namespace marrow
