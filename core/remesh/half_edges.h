#pragma once

#include "core/mesh/weld.h"

namespace marrow {

/// How the polygons of a welded mesh adjoin. A half-edge has the index of the corner that it starts at.
struct HalfEdges {
    explicit HalfEdges(const Mesh& mesh);

    std::vector<int> vertex; ///< The welded vertex that it starts at.
    std::vector<int> face;
    std::vector<int> next;   ///< Around its face, past any edges of no length.
    std::vector<int> twin;   ///< -1 unless just two faces share the edge, and are wound alike.
    std::vector<int> beyond; ///< The twin's face, or -1.

    std::vector<Vec3> centres; ///< Of the faces.
    std::vector<Vec3> normals; ///< Of the faces, smoothed over their vertices.
    std::vector<double> areas;
};

} // namespace marrow
