#pragma once

#include "core/mesh/mesh.h"

#include <optional>

namespace marrow {

/// `other`'s positions on the vertices of `mesh`, paired by face corner. Nothing unless both have as many triangles.
std::optional<Points> match_by_corner(const Mesh& mesh, const Mesh& other);

/// Whether the mesh's edges are about as long in `pose`. Vertices in another order make them many times longer.
bool keeps_edge_lengths(const Mesh& mesh, const Points& pose);

/// `other` as a pose of `mesh`, by vertex order or else by face corner; nothing if it is neither.
std::optional<Points> as_pose_of(const Mesh& mesh, const Mesh& other);

} // namespace marrow
