#pragma once

#include "core/mesh/mesh.h"

#include <optional>

namespace marrow {

/// The mesh with the end of a limb cut off, and `piece` joined to the stump by a band of triangles.
/// @param removed for each vertex. The piece takes its colours from the nearest of those.
/// @param axis of the limb at `centre`. Both rims lie within its length of that.
/// @return nothing unless each has a rim around the axis.
std::optional<Mesh> with_graft(const Mesh& mesh, const std::vector<bool>& removed, const Mesh& piece,
                               const Vec3& centre, const Vec3& axis);

} // namespace marrow
