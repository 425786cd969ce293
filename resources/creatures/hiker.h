#pragma once

#include "core/mesh/mesh.h"

namespace marrow::creatures {

/// The sample person: a hiker in an A-pose, 1.7 m tall. Her head, eyes, hair, arms, jumper, trousers and boots are
/// separate objects, as a game's character has them.
Mesh hiker();

} // namespace marrow::creatures
