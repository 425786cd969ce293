#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Each vertex's exact twin, if the faces are connected alike on the left and on the right, as they are in most
/// modelled characters. The pose plays no part, except to choose among several such maps. Empty if there is none.
/// @param surface only its faces are read.
std::vector<int> topological_mirror(const Points& positions, const Surface& surface);

} // namespace marrow
