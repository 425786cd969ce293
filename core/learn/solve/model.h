#pragma once

#include "core/fit/pose/pose_solver.h"
#include "core/learn/prepare/level.h"
#include "core/rig/skeleton.h"

namespace marrow {

/// A rig as the solver holds it, on one level. Bones are in any order.
struct Model {
    struct Trait {
        int id = 0;    ///< Becomes `Bone::id`.
        int twin = -1; ///< As `Bone::twin`.
        BoneMode mode = BoneMode::Jointed;
        BoneLocks locks{};
        bool is_painted = false; ///< Some painted vertex has it, though perhaps none on this level.
    };

    std::vector<int> parents;
    std::vector<Trait> traits;
    SkinWeights weights;
    std::vector<Body> bodies;
    double error = 0; ///< Mean squared distance, in unit space.
    int next_id = 0;

    int bones() const { return count_of(parents); }
    int root() const;
    std::vector<BoneMode> modes() const;

    /// The bone's index, or -1.
    int find(int id) const;

    /// The point at which two bones that are neighbours in the tree meet, in a body.
    const Vec3& joint_between(int a, int b, int body = 0) const { return bodies[body].joints[parents[a] == b ? a : b]; }
};

/// One bone for each label, with rigid weights and the best rigid motions, all hanging from the first.
Model model_from_labels(const Level& level, std::span<const int> labels, int influences);

/// Reverses the path from `bone` to the root. No vertex moves.
void set_root(Model& model, int bone);

/// Adds a bone that moves as `like` does and has no weight, as its child. Returns its index.
int add_bone(Model& model, int like);

/// Takes out `bone`, whose weights and children go to `heir`, its neighbour in the tree.
void merge_bone(Model& model, int bone, int heir);

/// Brings joints back inside and closes them, after an edit of the tree.
void constrain_joints(Model& model, const Level& level);

} // namespace marrow
