#pragma once

#include "core/anatomy/creature/limb_kind.h"
#include "core/jobs/job.h"

namespace marrow {

/// Takes a creature's limb, and its twin, for another kind of limb. Its bones get the roles and the names of that.
/// @param limb its name, such as "left arm", or that of one of its bones.
/// @throws InputError if the rig is no creature's, or has no such limb.
Project with_limb_kind(Project project, const std::string& limb, LimbKind kind);

} // namespace marrow
