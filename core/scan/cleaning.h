#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// For each vertex of a scan, whether it is of the character, and neither a piece of floor nor a speck in the air.
std::vector<bool> character_vertices(const Mesh& scan);

/// The mesh with only these vertices and the faces among them. All that belongs to either is kept.
Mesh with_only(const Mesh& mesh, const std::vector<bool>& kept);

/// What makes a scan a poor template.
struct SurfaceFlaws {
    int genus = 0;              ///< Its handles, which in a scan are places where it is fused to itself.
    double boundary_length = 0; ///< Of the rims of its holes, in diagonals.
};

SurfaceFlaws find_flaws(const Mesh& mesh);

} // namespace marrow
