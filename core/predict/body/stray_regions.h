#pragma once

#include "core/predict/body/skin_regions.h"

namespace marrow {

/// A finger that hangs beside a thigh may be taken for it. Such a piece of a limb is cut off from the rest of that
/// region on its shell, and becomes what it is attached to. Likewise a pack may be taken for hair.
void absorb_strays(SkinRegions& regions, const BodyPlan& plan);

} // namespace marrow
