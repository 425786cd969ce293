#pragma once

#include "core/rig/rig.h"

#include <functional>

namespace marrow {

struct LinearApproximation {
    Rig rig;
    double error_percent = 0; ///< From the exact result over the clips, as a root mean square of the diagonal.
};

/// The rig for an engine that knows only linear skinning.
/// @param twist_bones adds helpers beside each joint that twists, keyed to parts of its twist, and solves the weights
/// again so that they reproduce swing-twist skinning.
LinearApproximation approximate_linearly(const Rig& rig, bool twist_bones);

/// For each vertex, the convex weights over `candidates` that best reproduce `targets` by linear skinning, drawn a
/// little toward `rig.weights`. Use it when the poses are fixed and a vertex may take bones that its neighbours lack,
/// as helper bones are. Learning uses learn/solve/vertex_solver.h, with the same simplex solver.
/// @param candidates adds a vertex's possible bones to the mixer, the likelier with more weight.
SkinWeights solve_linear_weights(const Rig& rig, std::span<const Pose> poses, std::span<const Points> targets,
                                 const std::function<void(int vertex, WeightMixer&)>& candidates);

} // namespace marrow
