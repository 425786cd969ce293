#pragma once

/// Plays a motion that was made for another skeleton, or a built-in one, on a rig.
///
///     const MotionSource jump = load_motion("jump.bvh", "", warnings);
///     rig = with_motion(rig, jump, jump.clips[0]);
///
/// @pre both are humanoids or both quadrupeds, or else their bones have equal names or a `BoneMap`.

#include "core/animate/animate.h"
#include "core/animate/built_in_motions.h"
#include "core/io/motion/motion_files.h"
