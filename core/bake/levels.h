#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The rig with each object at several levels of detail, as the objects `NAME_LOD0`, `NAME_LOD1` and on. Each level has
/// half the triangles of the one before, as far as its seams allow, and the same UVs.
/// @param counts gets each level's triangles, the first's too.
Rig with_levels_of_detail(const Rig& rig, int added_levels, std::vector<int>& counts);

} // namespace marrow
