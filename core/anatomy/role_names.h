#pragma once

#include "core/rig/skeleton.h"

namespace marrow {

struct BodyPlan;

enum class Naming { Marrow, Mixamo, Unreal };

/// Such as "forearm.L", "mixamorig:LeftForeArm" or "lowerarm_l".
std::string name_of_role(const Role& role, Naming naming);

/// Names each bone that has a role after it, unless the artist typed its name. The others keep their names, unless a
/// role needs one.
void name_by_roles(Skeleton& skeleton, Naming naming);

/// The same with the prefixes that the plan's chains have, such as "middle_thigh.L".
void name_by_roles(Skeleton& skeleton, Naming naming, const BodyPlan& plan);

/// Names each bone that has no role after the nearest above it that has one, such as "forearm_extra_01.L".
void name_extra_bones(Skeleton& skeleton, Naming naming);

} // namespace marrow
