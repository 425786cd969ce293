#pragma once

#include "core/bake/charts.h"

namespace marrow {

/// Lays the charts in the unit square, all at one scale and as large as they fit, with a gap between them. Each in
/// turn, the largest first, sinks onto those below it where it wastes least (Lévy et al. 2002).
/// @return a place for each corner of the mesh; nothing if there are too many charts for so few pixels.
std::optional<Uvs> pack_charts(std::vector<Chart> charts, int pixels);

} // namespace marrow
