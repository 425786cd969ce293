#pragma once

#include "core/animate/motion_source.h"
#include "core/animate/world_pose.h"
#include "core/rig/rig.h"

namespace marrow {

/// Plays a clip of one body on another of the same plan; docs/methods.md has the steps.
/// @param target stands Y up and faces +Z. A few of its vertices will do, if those that come lowest are among them.
/// @param followed for each of its bones, the source's that it follows, or -1.
/// @pre the skeletons of the target and of `reference` both have the roles of a body.
std::vector<WorldPose> retarget_body(const Rig& target, const MotionSource& source, const Clip& clip,
                                     std::vector<int> followed, ReferencePose reference, bool in_place);

} // namespace marrow
