#pragma once

#include "core/predict/body/skin_regions.h"
#include "core/rig/rig.h"

namespace marrow {

/// Adds chains of bones for a tail, ears, wings, long hair, a cape and a skirt, which take over their parents' weights
/// there.
/// @param regions of the rig's vertices, in whatever pose.
/// @param detail from 0, a bone for each, to 1, many. How many also follows how long each is for its thickness.
/// @param count exactly this many in all, if there is anything to put them in.
void add_extra_bones(Rig& rig, const SkinRegions& regions, double detail, std::optional<int> count);

} // namespace marrow
