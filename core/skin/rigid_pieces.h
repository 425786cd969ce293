#pragma once

#include "core/skin/parts.h"

namespace marrow {

/// Keeps hard loose pieces from bending: what is held, what is set in the head, buttons and buckles, and the closed
/// segments of a robot. @param weights of the welded vertices of `regions`.
void stiffen_pieces(SkinWeights& weights, const SkinRegions& regions, const Limbs& limbs,
                    std::span<const Shell> shells);

} // namespace marrow
