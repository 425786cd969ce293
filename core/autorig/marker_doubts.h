#pragma once

#include "core/anatomy/markers.h"
#include "core/mesh/mesh.h"
#include "core/rig/warning.h"

namespace marrow {

/// Markers that lie outside the body, or on its other side. They are obeyed all the same.
/// @param found the joints before the markers moved them.
/// @param found null if no body was seen that could tell its sides.
std::vector<Warning> doubts_about_markers(std::span<const BodyMarker> markers, const BodyJoints* found,
                                          const Mesh& mesh);

} // namespace marrow
