#pragma once

#include "core/fit/pose/pose_system.h"
#include "core/mesh/query/interior.h"

#include <optional>

namespace marrow {

struct PoseOptions {
    int steps = 1;
    const Interior* interior = nullptr; ///< Where joints must stay, if anywhere.

    /// Pull of each joint toward where its two bones' weights meet, relative to the mass that they share. A hinge fits
    /// equally well anywhere on its axis, and this picks the point within the limb (Schaefer 2007).
    double hinge_pull = 0.004;

    /// A further pull to the same point, relative to the error. Where no rig fits well, it keeps a joint from roaming
    /// through the torso for a slight gain.
    double centring = 1.5;

    /// Pull of each shape bone toward its bind pose, relative to the error: per squared radian, and per squared shift.
    /// Without it a shape bone turns far and the pose bones beneath it turn back, which fits no other subject's poses.
    double shape_turn_pull = 1;
    double shape_shift_pull = 30;

    /// The same for the other bones in a body's rest frame, which keeps them from taking up its build.
    double rest_pull = 4;

    int steps_per_matrix = 1; ///< See `PoseSystem::keep_matrix`.
};

/// Gauss-Newton on the poses and joints together (Fechteler 2016, section 4), accepting only steps that lower the
/// energy. Keeps `moments` up to date. This is the pose solver wherever vertices correspond and skinning is linear:
/// learning calls it on its model, and fit_poses.h on a finished rig.
/// @pre the motion of each pinned or jointed bone meets its parent's at their joint; see `close_joints`.
void solve_poses(Body& body, std::span<const int> parents, std::span<const BoneMode> modes, Moments& moments,
                 const PoseOptions& options = {});

/// The same for a series of rounds on one tree, which share the matrix of their equations while it serves.
class PoseSolver {
public:
    PoseSolver(std::vector<int> parents, std::vector<BoneMode> modes)
        : parents_(std::move(parents)), modes_(std::move(modes)) {}

    void solve(Body& body, Moments& moments, const PoseOptions& options);

private:
    std::vector<int> parents_;
    std::vector<BoneMode> modes_;
    std::optional<PoseSystem> system_;
    int uses_left_ = 0;
};

/// Shifts the subtree of each pinned or jointed bone until it meets its parent at their joint.
void close_joints(Body& body, std::span<const int> parents, std::span<const BoneMode> modes);

/// Each bone's best rigid motion for the vertices that it mostly owns, on its own: a start for `solve_poses`.
/// A bone that owns too few follows its parent.
Motion fit_rigid_parts(const Body& body, std::span<const int> parents, const SkinWeights& weights);

} // namespace marrow
