#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Gives a loose piece that is nearly all on one leg, such as a boot that touches the other, wholly to that leg.
void keep_shells_to_one_leg(const Mesh& mesh, const Skeleton& skeleton, SkinWeights& weights);

} // namespace marrow
