#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The way that a limb runs at a bone's joint: halfway between the bone and its parent. @pre it has a parent.
Vec3 limb_direction(const Skeleton& skeleton, int bone);

/// Makes the skin bend where `moved` has its joints, by sliding the border between each bone and its parent along the
/// limb. It takes one pass over the vertices, so it can follow a drag. Painted and locked weights stay.
/// @param moved the rig's skeleton with some joints elsewhere. The rig's own is left as it is.
void slide_weights(Rig& rig, const Skeleton& moved);

} // namespace marrow
