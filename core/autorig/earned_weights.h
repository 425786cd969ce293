#pragma once

#include "core/mesh/example_set.h"
#include "core/rig/rig.h"

namespace marrow {

/// Weights that were learned from a few similar poses fit their noise, and tear in any other pose. If the check finds
/// that, they go back toward the weights from the shape, first where the examples tell the two apart least. The clip
/// `examples` is then solved again, and the bind shape too unless it is kept.
/// @param shaped as from `standard_rig`, with the same vertices. Skin of bones that it lacks stays.
/// @pre `learned` has that clip and all of those bones.
Rig with_earned_weights(Rig learned, const Rig& shaped, const ExampleSet& examples, bool keeps_bind);

} // namespace marrow
