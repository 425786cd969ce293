#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Gives `target`, which has the source's bones, the source's clips. In every key a bone points as the source's does,
/// whatever pose the target's mesh stands in, and the character keeps its own heading and size.
/// @param stances for each bone, the world rotation that takes it from the source's bind pose to the target's.
std::vector<Clip> retarget_clips(const Rig& source, const Skeleton& target, std::span<const Quat> stances,
                                 double scale);

} // namespace marrow
