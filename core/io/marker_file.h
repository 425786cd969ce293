#pragma once

#include "core/anatomy/markers.h"
#include "core/io/files.h"

namespace marrow {

/// Lines of "name x y z", with the names of `marker_names`. They may be parted by spaces, tabs, commas or semicolons.
/// Comments, blank rows and a header are skipped.
/// @throws InputError naming the line.
std::vector<BodyMarker> read_markers(const Path& path);

/// The reverse.
std::string markers_text(std::span<const BodyMarker> markers);

} // namespace marrow
