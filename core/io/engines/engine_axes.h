#pragma once

#include "core/io/export.h"

namespace marrow {

/// Gives a humanoid's bones the axes of Mixamo's rigs or of Unreal 5's mannequin, in whatever pose it is bound. A
/// clip sets each bone's rotation relative to its parent, so one plays by name only on bones with the same axes.
/// No vertex moves in a clip that does not scale. @pre the skeleton has a humanoid's roles.
void orient_for_engine(Skeleton& skeleton, EngineSkeleton engine);

/// The rig bound with its four long fingers side by side, as Mixamo's T-pose has them. @pre it stands in a T-pose.
Rig with_fingers_abreast(Rig rig);

} // namespace marrow
