#pragma once

#include "core/bake/reduction.h"

namespace marrow {

/// The rig with each object at each of these levels of detail, as the objects `NAME_LOD0`, `NAME_LOD1` and on.
/// @param levels each reduced from `rig`.
Rig with_levels_of_detail(const Rig& rig, std::span<const ReducedRig> levels);

/// Whether it has objects `NAME_LOD1` or on, beside a `NAME_LOD0`.
bool has_coarser_levels(const Surface& surface);

/// The rig without those.
ReducedRig finest_level(const Rig& rig);

} // namespace marrow
