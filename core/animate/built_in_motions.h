#pragma once

#include "core/animate/motion_style.h"
#include "core/rig/rig.h"

namespace marrow {

/// The motion that any skeleton can play: each joint bends in turn.
inline const std::string range_of_motion = "range-of-motion";

/// Those that suit a body, with its walk first if it has one.
std::vector<std::string> built_in_motions(BodyKind kind);

/// Those that this very rig can play, with its best way of getting about first.
std::vector<std::string> built_in_motions(const Rig& rig);

const std::vector<std::string>& all_built_in_motions();
bool is_built_in_motion(const std::string& name);

/// The rig with that motion as a clip called `clip`.
/// @throws InputError if it does not suit the rig's body.
Rig with_built_in_motion(Rig rig, const std::string& name, const std::string& clip, bool in_place);
Rig with_built_in_motion(Rig rig, const std::string& name, const std::string& clip, bool in_place,
                         const MotionStyle& style);

} // namespace marrow
