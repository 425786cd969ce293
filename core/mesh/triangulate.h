#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Fills `surface.triangles` and `surface.triangle_corners` from its faces.
void triangulate(const Points& positions, Surface& surface);

} // namespace marrow
