#pragma once

#include "core/animate/creature/creature_puppet.h"
#include "core/animate/motion_source.h"

/// Plays one body's motion on a body of another plan.
namespace marrow {

/// The skeleton of a motion, in the pose that its rotations are measured from, and standing upright.
struct SourceCreature {
    /// A creature's clips are measured from its rest pose. A person's or a quadruped's are measured from their mean, as
    /// a T-pose is nothing that another body could share.
    SourceCreature(const MotionSource& source, const Clip& clip);

    std::vector<Transform> to_reference; ///< For each bone, from the bind pose.
    Quat upright = Quat::Identity();
    std::optional<Creature> body;
};

/// For each of the target's bones, the source's that is as far along the matching chain, or -1.
std::vector<int> match_chains(const Creature& target, const Creature& source);

/// Each bone turns as the one that it follows does, and each foot goes where the source's goes, in proportion.
std::vector<WorldPose> retarget_creature(const Creature& target, const MotionSource& source, const Clip& clip,
                                         const SourceCreature& reference, std::span<const int> followed);

} // namespace marrow
