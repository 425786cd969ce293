#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// One connected curve in which a plane cuts a surface.
struct Section {
    Vec3 centre = Vec3::Zero(); ///< Of its length.
    double radius = 0;          ///< Its mean distance from there.
    bool is_ring = false;       ///< It goes all the way round its centre, or nearly.
};

/// @pre the vertices are welded.
std::vector<Section> cross_sections(const Points& positions, std::span<const Triangle> triangles, const Plane& plane);

} // namespace marrow
