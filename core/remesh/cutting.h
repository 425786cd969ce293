#pragma once

#include "core/remesh/seams.h"

namespace marrow {

struct CutMesh {
    Mesh mesh;
    std::vector<int> sources;  ///< For each vertex, one of the uncut mesh.
    std::vector<bool> on_limb; ///< For each face.
    int first_cap_face = 0;
};

/// Splits the mesh along the border's seams, and closes both sides. The limb gets the new vertices. Where a seam runs
/// out into whole skin, its two caps meet along a line between its ends, which becomes the armpit or the crotch.
CutMesh cut_along(const Mesh& mesh, const HalfEdges& edges, const LimbBorder& border);

} // namespace marrow
