#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// For each vertex, how far the pose pulls or crushes its worst edge, as the logarithm of the ratio of lengths:
/// positive where it is pulled.
Eigen::VectorXd skin_stretch(const Rig& rig, const Pose& pose);

/// The key with the greatest Σ stretch⁴, in which a few bad places count for more than many mild ones. Of a long clip,
/// a few hundred keys are tried. @pre the clip has a key.
int most_stretched_key(const Rig& rig, const Clip& clip);

} // namespace marrow
