#pragma once

#include "core/animate/motion_source.h"

/// Motion between skeletons that have the same bones, which needs no reading of either.
namespace marrow {

/// Whether nearly all bones of each have a namesake in the other, under the same parent, and nothing is gained by
/// retargeting. Something is, between two people or two quadrupeds that differ in their build or their stance.
bool simply_copies(const Skeleton& target, const Skeleton& source);

/// Each bone is keyed as the one that it follows is. Travel is scaled by the size of the skeletons.
Clip copied_clip(const Skeleton& target, const Skeleton& source, const Clip& clip, std::span<const int> followed);

} // namespace marrow
