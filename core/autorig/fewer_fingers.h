#pragma once

#include "core/rig/rig.h"

namespace marrow {

int finger_bone_count(const Skeleton& skeleton);

/// Leaves each hand at most this many finger bones, as game rigs save them: first each finger loses its last joint, and
/// then the middle finger moves its neighbours too, down to a mitten. The bones that stay take over the weights.
/// @pre bones_per_hand > 0.
void simplify_fingers(Rig& rig, int bones_per_hand);

} // namespace marrow
