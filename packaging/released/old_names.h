#pragma once

#include "core/fit/pose/pose_solver.h"
#include "core/learn/finishing.h"
#include "core/learn/solve/idle_bones.h"
#include "core/learn/solve/optimise.h"
#include "core/learn/solve/vertex_solver.h"
#include "core/learn/stages.h"
#include "core/learn/subjects/scaled_bones.h"
#include "core/learn/surface/optimise_surface.h"
#include "core/learn/surface/surface_objective.h"
#include "core/rig/weight_islands.h"
#include "core/transfer/rig_mapping.h"

namespace marrow {

/// The names that 0.1 gave to the parts of the solver.

using Study [[deprecated("Use PreparedExamples.")]] = PreparedExamples;
using StudyOptions [[deprecated("Use PrepareOptions.")]] = PrepareOptions;
using RelaxOptions [[deprecated("Use OptimiseOptions.")]] = OptimiseOptions;
using Carrier [[deprecated("Use RigMapping.")]] = RigMapping;

[[deprecated("Use prepare_examples.")]] inline PreparedExamples study_examples(std::span<const ExampleSet> subjects,
                                                                               const PrepareOptions& options) {
    return prepare_examples(subjects, options);
}

[[deprecated("Use finished_rig.")]] inline Rig dressed_rig(const Model& model, const PreparedExamples& prepared,
                                                           const Vec3& up, const Rig* origin) {
    return finished_rig(model, prepared, up, origin);
}

[[deprecated("Use finished_rig_like.")]] inline Rig rig_dressed_like(const Rig& first, const Model& model,
                                                                     const PreparedExamples& prepared, int subject) {
    return finished_rig_like(first, model, prepared, subject);
}

[[deprecated("Use solve_poses.")]] inline void refine_poses(Body& body, std::span<const int> parents,
                                                            std::span<const BoneMode> modes, Moments& moments,
                                                            const PoseOptions& options = {}) {
    solve_poses(body, parents, modes, moments, options);
}

[[deprecated("Use solve_vertices.")]] inline void refine_vertices(Model& model, const Level& level,
                                                                  const VertexOptions& options) {
    solve_vertices(model, level, options);
}

[[deprecated("Use optimise.")]] inline void relax(Model& model, const Level& level,
                                                  const OptimiseOptions& options = {}) {
    optimise(model, level, options);
}

[[deprecated("Use solve_vertices.")]] inline void relax_vertices(Model& model, const Level& level) {
    solve_vertices(model, level);
}

[[deprecated("Use solve_poses.")]] inline void relax_poses(Model& model, const Level& level, int steps) {
    solve_poses(model, level, steps);
}

[[deprecated("Use solve_pinned_poses.")]] inline void relax_pinned_poses(Model& model, const Level& level, int steps) {
    solve_pinned_poses(model, level, steps);
}

[[deprecated("Use optimise_with_scale.")]] inline void relax_with_scale(Model& model, const Level& level,
                                                                        std::span<const Mat3> axes, int rounds) {
    optimise_with_scale(model, level, axes, rounds);
}

[[deprecated("Use constrain_joints.")]] inline void settle_joints(Model& model, const Level& level) {
    constrain_joints(model, level);
}

[[deprecated("Use search_skeleton.")]] inline void improve_skeleton(Model& model, const Level& level,
                                                                    const StepCallback& on_step = {}) {
    search_skeleton(model, level, on_step);
}

[[deprecated("Use prune_skeleton.")]] inline void strip_skeleton(Model model, const Level& level,
                                                                 const StepCallback& on_step) {
    prune_skeleton(std::move(model), level, on_step);
}

[[deprecated("Give it the level's graph.")]] inline void absorb_islands(SkinWeights& weights, const Level& level,
                                                                        int bones) {
    absorb_islands(weights, level.graph, bones, level.frozen);
}

[[deprecated("Use optimises_surface.")]] inline bool refines_surface(const LearnOptions& options) {
    return optimises_surface(options);
}

[[deprecated("Use optimise_surface.")]] inline Rig
refine_surface(Rig rig, const ExampleSet& examples, const LearnOptions& options, Monitor* monitor = nullptr) {
    return optimise_surface(std::move(rig), examples, options, monitor);
}

[[deprecated("Use solve_surface_weights.")]] inline void descend_weights(Rig& rig, const SurfaceObjective& objective) {
    solve_surface_weights(rig, objective);
}

[[deprecated("Use solve_surface_joints.")]] inline void
step_joints(Rig& rig, const SurfaceObjective& objective, std::span<const int> samples, const Interior& interior) {
    solve_surface_joints(rig, objective, samples, interior);
}

/// Deprecated: use `LearningStages`.
class Pipeline : public LearningStages {
public:
    using LearningStages::LearningStages;

    static Pipeline begin(std::span<const ExampleSet> subjects, const LearnOptions& options, RigObserver* observer,
                          const Mesh* reference = nullptr) {
        return Pipeline(LearningStages::begin(subjects, options, observer, reference));
    }

    const PreparedExamples& study() const { return prepared(); }
    void improve(Model& model) { search_structure(model); }
    void converge(Model& model) { optimise_on_proxy(model); }
    void polish(Model& model) { optimise_on_whole_mesh(model); }

private:
    explicit Pipeline(LearningStages stages) : LearningStages(std::move(stages)) {}
};

} // namespace marrow
