#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// For each bone, the rigid motion that best takes its skin from the bind shape to `positions`. One with little or no
/// skin goes with its parent. Only the vertices that both have count.
std::vector<Transform> fit_bones_to(const Rig& rig, const Points& positions);

/// The skeleton with each bone moved by its own rigid motion.
Skeleton moved_bones(Skeleton skeleton, std::span<const Transform> moves);

} // namespace marrow
