#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// A disc of triangles.
struct Cap {
    std::vector<Vec3> points;        ///< The rim's, and then its own.
    std::vector<Triangle> triangles; ///< Wound as the rim runs.
};

/// A membrane across a closed curve, about as fine as the curve (Liepa 2003). Only the rim's own edges join two of its
/// points, so no other edge can be in the mesh around it already.
/// @pre at least three points.
Cap span_rim(std::vector<Vec3> rim);

} // namespace marrow
