#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Clips that were made for another skeleton.
struct MotionSource {
    std::string name; ///< For messages.
    Skeleton skeleton;
    std::vector<Clip> clips;
    bool knows_up = true; ///< BVH does not say which way that is.
};

/// The source's skeleton in a pose that can be compared with a body's, with the turn that each bone has there.
struct ReferencePose {
    Skeleton skeleton;
    std::vector<Quat> turns;
    BodyKind kind = BodyKind::Free;
    bool is_rest = true;
};

/// The chordal mean of each bone's rotations: the rotation nearest to the sum of their matrices.
Pose mean_pose(const Clip& clip);

/// The rest pose, if it looks like a body. Exporters often leave one in which all bones point one way, and an animal's
/// stance says more than its rest, so otherwise it is the mean pose of the clip.
/// @param roles for each bone, if a map has settled them; otherwise they are recognised.
ReferencePose reference_pose(const MotionSource& source, const Clip& clip, std::span<const Role> roles = {});

} // namespace marrow
