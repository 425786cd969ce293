#pragma once

#include "core/rig/skinning/skinning_stages.h"

namespace marrow {

/// How skinned vertices move as one pose, the joints and the twist axes change, under linear or swing-twist skinning.
///
/// A change at a bone moves its whole subtree rigidly in the final pose, and by another rigid motion in the pose of
/// twists. Each of its unknowns is a pair of such motions, so a vertex needs one small block for each bone above it.
class SkinJacobian {
public:
    /// A bone's unknowns: a turn in its parent's frame (3); a shift in the same frame (3); a move of its joint (3);
    /// and a tilt of its +Y toward its own X and Z (2).
    static constexpr int unknowns = 11;
    static constexpr int pose_unknowns = 6;
    using Block = Eigen::Matrix<double, 3, unknowns>;

    SkinJacobian(const Rig& rig, const Pose& pose);

    /// Returns the skinned vertex, and lists the bones that move it with their blocks, children first.
    Vec3 linearise(int vertex, std::vector<std::pair<int, Block>>& blocks) const;

    static void apply(const Eigen::Matrix<double, pose_unknowns, 1>& step, BonePose& pose);
    static void apply(const Eigen::Matrix<double, unknowns - pose_unknowns, 1>& step, Bone& bone);

private:
    /// For each unknown, an angular velocity above the velocity at the origin.
    using Motions = Eigen::Matrix<double, 6, unknowns>;

    const Rig& rig_;
    std::vector<int> parents_;
    SkinningStages stages_;
    std::vector<Motions> final_motions_;
    std::vector<Motions> twist_motions_;
};

} // namespace marrow
