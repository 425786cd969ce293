#pragma once

#include "core/mesh/graph.h"
#include "core/rig/rig.h"

namespace marrow {

/// Fechteler 2016's objective: the squared residuals r, plus a weight times the squares of their uniform Laplacian.
/// With W = I + weight · LᵀL, it is the sum of rᵀ W r over the examples.
class SurfaceObjective {
public:
    SurfaceObjective(const Graph& graph, std::span<const Points> targets, double weight)
        : graph_(graph), targets_(targets), weight_(weight) {}

    const Graph& graph() const { return graph_; }
    std::span<const Points> targets() const { return targets_; }

    /// W times a field on the vertices.
    Points weigh(const Points& field) const;

    /// As a mean over the vertices and the examples, whose poses are the rig's first clip.
    double energy(const Rig& rig) const;

    /// About W's largest eigenvalue. Moving each vertex on its own by W r over this lowers the energy.
    double stiffness() const { return 1 + 2 * weight_; }

private:
    const Graph& graph_;
    std::span<const Points> targets_;
    double weight_;
};

// The three steps. The rig is welded and in unit space.

/// Coordinate descent: weight passes between one pair of bones at a time, in both sets for swing-twist skinning.
/// Use it only where the objective is not quadratic in a vertex's weights; else vertex_solver.h is far quicker.
void solve_surface_weights(Rig& rig, const SurfaceObjective& objective);

/// The bind shape by a sparse solve, with conjugate gradients.
void solve_bind_shape(Rig& rig, const SurfaceObjective& objective);

class Interior;

/// One Gauss-Newton step on the poses, joints and twist axes together, with a line search on the whole objective.
/// The direction comes from the residuals at `samples`. Use it where the skinning is not linear, which the moments of
/// fit/pose/pose_solver.h cannot express.
void solve_surface_joints(Rig& rig, const SurfaceObjective& objective, std::span<const int> samples,
                          const Interior& interior);

} // namespace marrow
