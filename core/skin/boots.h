#pragma once

#include "core/predict/body/skin_regions.h"
#include "core/rig/skin_weights.h"
#include "core/skin/limbs.h"

namespace marrow {

/// Boots that are modelled through each other each reach into the other leg, but are no part of it. So a shell that is
/// mostly on one leg gives what it has of that leg's twin to the same bones of its own.
/// @param weights for the regions' vertices.
void keep_boots_to_one_leg(SkinWeights& weights, const SkinRegions& regions, const Limbs& limbs);

} // namespace marrow
