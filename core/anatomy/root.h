#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Hangs the whole skeleton from `bone`, and points the bones along their new chains. No vertex moves.
Rig make_root(Rig rig, int bone);

} // namespace marrow
