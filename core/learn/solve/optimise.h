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

} // namespace marrow
