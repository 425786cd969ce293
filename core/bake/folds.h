#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// The triangles of a reduced mesh, without the folds and the fins that collapsed edges leave on smooth skin. They
/// would show as black nicks. An edge at a fold is turned to the other diagonal; borders stay as they are.
/// @param dense the triangles on the same vertices before they were reduced, which say how the skin faces.
std::vector<Triangle> without_folds(std::vector<Triangle> reduced, const Points& positions,
                                    std::span<const Triangle> dense);

} // namespace marrow
