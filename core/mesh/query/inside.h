#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Each point that is outside the mesh, moved to a place well inside it nearby. One that is far from any such place,
/// as a root on the ground or any joint of a point cloud, stays where it is.
Points moved_inside(Points points, const Mesh& mesh);

/// The point halfway through the body, from `point` on its skin along `direction`.
Vec3 middle_behind(const Mesh& mesh, const Vec3& point, const Vec3& direction);

} // namespace marrow
