#pragma once

#include "core/learn/solve/model.h"

namespace marrow {

/// Hangs each bone of `shape` from the bone of `pose` that its weights overlap most, and passes each pose joint
/// through the shape bone nearest to it, so that builds can lengthen limbs (Hasler 2010, section 3.6). The pose
/// hierarchy is kept, and its bones keep their indices. All bodies get the bind shape of `shape`.
Model merge_skeletons(Model pose, const Model& shape, const Level& level, int influences);

} // namespace marrow
