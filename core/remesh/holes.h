#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// A scan with a membrane over each hole in its largest shell, and their ragged rims smoothed. Its own vertices and
/// faces come first. An opening that another shell fills, as an eye does, stays; so does one as wide as half the body.
Mesh with_holes_closed(const Mesh& scan);

} // namespace marrow
