#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// For each vertex, how far the pose pulls or crushes its worst edge, as the logarithm of the ratio of lengths:
/// positive where it is pulled.
Eigen::VectorXd skin_stretch(const Rig& rig, const Pose& pose);

/// The key in which the skin as a whole suffers most. Of a long clip, a few hundred keys are tried.
int most_stretched_key(const Rig& rig, const Clip& clip);

} // namespace marrow
