#pragma once

#include "core/anatomy/body_joints.h"
#include "core/animate/motion_source.h"
#include "core/animate/motion_style.h"

namespace marrow {

/// Motions that are computed, each a whole number of cycles that loops.

/// A gait or a gesture of the humanoid plan, on a body of usual proportions.
MotionSource human_motion(const std::string& name);
MotionSource human_motion(const std::string& name, const MotionStyle& style);

/// One of its plan's gaits, or idle, on this very body, as animals' legs differ too much for one to serve all.
/// @param body standing Y up and facing +Z.
MotionSource animal_motion(const std::string& name, const BodyJoints& body);

} // namespace marrow
