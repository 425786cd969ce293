#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// One subject's rig after another's was edited from `before` to `after`. It takes the tree, the names and the weights,
/// and keeps its own bind shape, joints and clips. A new joint lies where that skin is on this subject.
Rig with_shared_edit(Rig own, const Rig& before, const Rig& after);

} // namespace marrow
