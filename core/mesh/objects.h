#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// The objects of a mesh, some of which may be scenery that no bone moves.

/// For each vertex, whether it belongs to one of `Surface::still_parts`. Empty if there are none.
std::vector<bool> still_vertices(const Mesh& mesh);

/// The triangles of the other objects: the body that a stage should look at.
std::vector<Triangle> moving_triangles(const Mesh& mesh);

/// The same vertices with only those triangles, or the mesh itself if all of it moves.
Mesh moving_part(const Mesh& mesh);

} // namespace marrow
