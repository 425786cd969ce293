#pragma once

#include "core/mesh/patches.h"

namespace marrow {

/// The mean of the examples in a rotation-invariant encoding (Hasler 2010, section 3.1): each patch's rotation
/// relative to its neighbours, and its own stretched shape. Two sparse solves decode it, for the rotations and then
/// the positions. Limbs keep their length and volume, which a mean of positions would shrink.
/// @param detailed only this many of the examples give the shape within a patch.
Points mean_shape(const Patches& patches, const Graph& graph, std::span<const Points* const> examples, int detailed);

} // namespace marrow
