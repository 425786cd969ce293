#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// For each vertex, how the triangles around it turned from one pose to the other.
std::vector<Mat3> vertex_rotations(const Points& from, const Points& to, std::span<const Triangle> triangles);

} // namespace marrow
