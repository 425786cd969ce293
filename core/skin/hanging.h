#pragma once

#include "core/predict/body/skin_regions.h"
#include "core/rig/rig.h"
#include "core/skin/parts.h"

namespace marrow {

/// Corrects the regions of hair, tails and capes by where they turned out to hang from, so that `add_extra_bones` gives
/// them chains: a braid that the network missed is hair, and a pack that it took for hair is not.
/// @param rig with the weights that `shells` were sorted for.
void label_hanging_parts(SkinRegions& regions, std::span<const Shell> shells, const Rig& rig);

} // namespace marrow
