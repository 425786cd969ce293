#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Gives a skeleton's bones their roles, and says what body that makes. Roles that it has already are kept. Otherwise
/// they come from the names that Mixamo, Unreal, Rigify, CMU, Daz, 3ds Max Biped, VRM, MMD, SMPL, Kinect and their like
/// use; or else from the tree's shape and proportions. Without a head, two arms and two legs it is free, and gets none.
BodyKind recognise_roles(Skeleton& skeleton);

/// What a name alone says, without the segment. `BodyPart::None` if nothing.
Role role_from_name(const std::string& name);

} // namespace marrow
