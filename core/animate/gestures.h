#pragma once

#include "core/animate/motion_source.h"
#include "core/animate/motion_style.h"

namespace marrow {

/// A person's motion on the spot. Each starts and ends in the same easy stand, so that they loop and follow each other.
/// @pre `name` is among the humanoid plan's gestures.
MotionSource human_gesture(const std::string& name, const MotionStyle& style);

} // namespace marrow
