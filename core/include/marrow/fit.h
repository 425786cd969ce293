#pragma once

/// @file
/// Posing a finished rig to captured meshes or point clouds (Fechteler et al. 2016).
///
/// @pre the frames are of the rig's character, at its size. Those without its vertices come in order of time.
///
///     marrow::FittedMotion motion = marrow::fit_motion(rig, frames, {.clip = "walk", .smoothing = 0.3});
///     rig.set_clip(std::move(motion.clip));

#include "core/fit/fit_motion.h"
#include "core/fit/pose/fit_poses.h"
