#pragma once

#include "core/learn/solve/model.h"

namespace marrow {

struct OptimiseOptions {
    int rounds = 1;
    int first_pose_steps = 1; ///< More let the poses catch up with a change of the tree before weights follow them.
};

/// Alternates poses and joints with weights and the bind shape, leaving the tree as it is.
void optimise(Model& model, const Level& level, const OptimiseOptions& options = {});

/// Weights and the bind shape alone.
void solve_vertices(Model& model, const Level& level);

/// Poses and joints alone.
void solve_poses(Model& model, const Level& level, int steps);

/// Poses alone.
void solve_pinned_poses(Model& model, const Level& level, int steps);

/// Smoothing is in proportion to the error that remains, so examples that a rig fits exactly are fitted exactly, and
/// noisy ones get smoother weights. It grows with the vertex count, as weights differ less between closer vertices.
double weight_smoothness(const Model& model, const Level& level);

/// The model's error, from each body's.
double mean_over_frames(const Model& model, std::span<const double> errors);

} // namespace marrow
