#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// For each vertex, the one at its mirror image; or -1 if nothing is there. It is on the same layer, or on that layer's
/// twin as with two shoes, so the image of a lock of hair is never on the shirt beneath it.
/// @param middle about where the skeleton has the plane between left and right.
std::vector<int> layer_twins(const Mesh& mesh, const Plane& middle);

} // namespace marrow
