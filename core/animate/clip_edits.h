#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The part of the clip between two times in seconds, with a key at each, starting at zero. @pre from <= to.
Clip trimmed(const Clip& clip, double from, double to);

/// `wanted`, with a number after it if a clip has that name already.
std::string unused_clip_name(const Rig& rig, const std::string& wanted);

} // namespace marrow
