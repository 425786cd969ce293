#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The rig with another surface, each of whose vertices is one of its own. It has no normals or tangents, and its morph
/// targets name the old objects.
/// @param surface needs no colours or triangles. @param sources for each of its vertices.
Rig on_vertices(const Rig& rig, Surface surface, std::span<const int> sources);

/// A surface with the objects, materials and names of `like`, and no faces.
Surface without_faces(const Surface& like);

/// Appends a triangle that has the object and the material of a face of `from`, and the UVs of three of its corners.
void add_triangle_like(Surface& surface, const Triangle& vertices, const Surface& from, int face,
                       const Triangle& corners);

} // namespace marrow
