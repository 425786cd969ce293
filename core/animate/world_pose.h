#pragma once

#include "core/rig/pose.h"

namespace marrow {

/// A pose as each bone's turn in the world, which is how limbs are aimed and feet are placed.
class WorldPose {
public:
    /// The bind pose. It keeps a reference to the skeleton.
    /// @param carrier the bone that `shift` moves.
    WorldPose(const Skeleton& skeleton, int carrier);

    Vec3 joint(int bone) const;

    /// Adds a turn, in the world, to the bone and all below it.
    void turn_branch(int bone, const Quat& turn);

    /// Turns `bone` with its branch until the joint of `end` lies in this direction from its own.
    void aim(int bone, int end, const Vec3& direction);

    /// Bends a limb of two bones so that the joint of `end` comes as near to `goal` as it can. The end keeps its turn.
    /// @param bend where the middle joint goes, if the limb is straight.
    void reach(int upper, int lower, int end, const Vec3& goal, const Vec3& bend);

    Pose pose() const;

    std::vector<Quat> turns;
    Vec3 shift = Vec3::Zero();

private:
    const Skeleton* skeleton_;
    int carrier_;
};

} // namespace marrow
