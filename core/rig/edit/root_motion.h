#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The bone that carries the whole body: the lowest that all deforming bones are at or under, as a pelvis beneath a
/// root on the ground. Of several such trees, that of the one with the most bones.
int trunk_bone(const Rig& rig);

/// Adds a bone above all others, on the ground, that takes over the body's travel across it, in each clip
/// whose settings do not refuse that. No vertex moves.
void add_root_motion(Rig& rig);

enum class RootTurn { None, Heading };

/// The same. With `Heading` that bone also takes the body's turns, so that an engine steers the character by it.
void add_root_motion(Rig& rig, RootTurn turn);

} // namespace marrow
