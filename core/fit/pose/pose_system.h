#pragma once

#include "core/fit/pose/moments.h"
#include "core/numerics/block_system.h"

namespace marrow {

/// What the solver may do with a bone. A root always turns and slides in each frame.
enum class BoneMode {
    Pinned,  ///< Turns about a joint that stays where it is.
    Jointed, ///< Turns about a joint that is solved for.
    Free,    ///< Turns and slides.
    Shape,   ///< Turns and slides relative to its parent, by the same amount in every frame.
};

/// The Gauss-Newton equations of a tree's poses.
///
/// Each bone has two unknowns that carry its whole subtree: a turn about its posed joint, and a shift. Moving a joint
/// by d shifts the subtree by (R_parent - R_bone) d, so joints, free bones and shape bones are all uses of these two.
/// Unknowns of one frame are eliminated, leaves first, which keeps the system about as sparse as the tree. What
/// remains couples the frames: the Schur complement in the shared unknowns.
class PoseSystem {
public:
    PoseSystem(std::span<const int> parents, std::span<const BoneMode> modes, std::span<const Overlap> overlaps);

    int shared_count() const { return pattern_.unknowns() - pattern_.eliminated(); }

    /// Where among the shared unknowns a jointed bone's joint is, or -1.
    int joint_slot(int bone) const;

    /// Where among them a shape bone's turn is, or -1. Its shift comes next. Both are in its parent's bind coordinates.
    int shape_slot(int bone) const;

    /// Linearises at `body`, and returns the shared unknowns' equations as a mean over the frames.
    /// @param rest_pull adds `rest_turns` to the error, this many times.
    void reduce(const Body& body, const Moments& moments, Eigen::MatrixXd& matrix, Eigen::VectorXd& vector,
                double rest_pull = 0);

    /// Lets the next `reduce` use the last one's eliminated matrix, which is most of the work. The step still leads
    /// downhill, and nearly as far while the poses and the weights have changed little.
    void keep_matrix() { keeps_matrix_ = !systems_.empty(); }

    /// The sum of the squared angles by which the bones that turn from frame to frame are turned in this one, if any.
    double rest_turns(const Motion& motion, int frame) const;

    /// Completes the step, given that of the shared unknowns.
    void expand(const Body& body, const Eigen::VectorXd& shared);

    /// `body`'s motion after `length` times the step, chained through `joints`.
    Motion advance(const Body& body, std::span<const Vec3> joints, float length) const;

    /// How the unknowns are numbered.
    struct Layout {
        std::vector<int> parents;
        std::vector<BoneMode> modes;
        std::vector<int> order;  ///< Parents first.
        std::vector<int> turns;  ///< Each bone's unknown.
        std::vector<int> shifts; ///< Each bone's unknown, or -1.
        std::vector<int> bones;  ///< Each unknown's bone.
        int per_frame = 0;       ///< The unknowns before this one belong to one frame.

        std::vector<int> pair_slots; ///< For two bones whose subtrees overlap, an index; else -1.
        int pair_count = 0;
        std::vector<std::pair<int, int>> pair_sums; ///< In turn, which pair to add to which, to get those of subtrees.

        int pair(int a, int b) const { return pair_slots[a * parents.size() + b]; }
    };

private:
    Layout layout_;
    BlockPattern pattern_;
    std::vector<BlockSystem> systems_; ///< For each block of frames.
    bool keeps_matrix_ = false;
};

} // namespace marrow
