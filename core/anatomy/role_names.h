#pragma once

#include "core/rig/skeleton.h"

namespace marrow {

enum class Naming { Marrow, Mixamo, Unreal };

/// Such as "forearm.L", "mixamorig:LeftForeArm" or "lowerarm_l".
std::string name_of_role(const Role& role, Naming naming);

/// Names each bone that has a role after it. The others keep their names, unless a role needs one.
void name_by_roles(Skeleton& skeleton, Naming naming);

} // namespace marrow
