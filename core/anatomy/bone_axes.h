#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Points each bone's +Y along it, to the next joint or the end of its skin, and its X along the axis that it mostly
/// bends about in the clips. Sets the lengths too. No vertex moves in any clip that does not scale.
void orient_bones(Rig& rig);

} // namespace marrow
