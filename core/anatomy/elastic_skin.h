#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// `skinned`, which is where the bones' rigid `moves` have put the vertices of `rest`, relaxed toward that shape's own
/// lengths where they have stretched or crushed it. Skin that moves rigidly stays put, seams stay closed, and layers
/// move together.
Points relaxed_skin(const Mesh& rest, const SkinWeights& weights, std::span<const Transform> moves, Points skinned);

} // namespace marrow
