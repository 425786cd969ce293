#pragma once

#include "core/rig/pose.h"

namespace marrow {

/// A pose as each bone's rotation in the world, which is how limbs are aimed and feet are placed.
class WorldPose {
public:
    /// The bind pose. It keeps a reference to the skeleton.
    /// @param carrier the bone that `translation` moves.
    WorldPose(const Skeleton& skeleton, int carrier);

    /// In world space, by forward kinematics.
    Vec3 joint(int bone) const;

    /// Applies a rotation, in world space, to the bone and all below it.
    void rotate_branch(int bone, const Quat& rotation);

    /// Rotates `bone` with its branch until the joint of `end` lies in this direction from its own.
    void aim(int bone, int end, const Vec3& direction);

    /// Two-bone inverse kinematics: the joint of `end` comes as near to `goal` as it can, and keeps its rotation.
    /// @param pole the direction in which the middle joint goes, if the limb is straight.
    void solve_two_bone_ik(int upper, int lower, int end, const Vec3& goal, const Vec3& pole);

    /// The same pose, with each bone relative to its parent.
    Pose pose() const;

    std::vector<Quat> rotations;     ///< Each bone's rotation from the bind pose, in world space.
    Vec3 translation = Vec3::Zero(); ///< The carrier's translation, in world space and the mesh's units.

private:
    const Skeleton* skeleton_;
    int carrier_;
};

} // namespace marrow
