#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The part of the clip between two times in seconds, with a key at each, starting at zero. @pre from <= to.
Clip trimmed(const Clip& clip, double from, double to);

/// These four take a clip of the rig, which stands with +Y up.

/// Without its travel across the ground. It keeps its sway.
Clip held_in_place(const Rig& rig, Clip clip);

/// Moved across the ground, so that it starts where the rig stands.
Clip started_at_origin(const Rig& rig, Clip clip);

/// With its last pose made the same as its first, by a correction that grows evenly along it. It keeps its travel, and
/// its turn if that is too large to be an accident.
Clip looped(const Rig& rig, Clip clip);

/// With left for right.
Clip mirrored(const Rig& rig, Clip clip);

/// Whether it plays round and round: as its settings say, or else if it ends in the pose that it starts in.
bool is_cycle(const Rig& rig, const Clip& clip);

/// `wanted`, with a number after it if a clip has that name already.
std::string unused_clip_name(const Rig& rig, const std::string& wanted);

} // namespace marrow
