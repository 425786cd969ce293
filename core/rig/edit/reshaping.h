#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The rig on another build of its own mesh, in about the same pose. Each joint keeps its place within the skin around
/// it. Axes and weights stay, so its clips turn the bones as they did, and they travel in proportion.
/// @pre `positions` are of its vertices.
Rig reshaped(Rig rig, const Points& positions);

} // namespace marrow
