#include "core/learn/solve/optimise.h"

#include "core/base/parallel.h"
#include "core/learn/solve/disturbance.h"
#include "core/learn/solve/stray_joints.h"
#include "core/learn/solve/vertex_solver.h"

namespace marrow {

double weight_smoothness(const Model& model, const Level& level) {
    return 0.001 * level.size() * model.error;
}

double mean_over_frames(const Model& model, std::span<const double> errors) {
    double total = 0;
    int frames = 0;
    for (int subject = 0; subject < count_of(errors); ++subject) {
        total += std::max(0.0, errors[subject]) * model.bodies[subject].frames->count();
        frames += model.bodies[subject].frames->count();
    }
    return total / frames;
}

void solve_poses(Model& model, const Level& level, int steps) {
    const std::vector<BoneMode> modes = model.modes();
    std::vector<double> errors(model.bodies.size());
    parallel_for(count_of(model.bodies), 1, [&](int subject) {
        Body& body = model.bodies[subject];
        Moments moments = measure_moments(body, model.weights, level.masses);
        const Interior interior = level.interior_of(subject, body);
        solve_poses(body, model.parents, modes, moments, {.steps = steps, .interior = &interior});
        errors[subject] = moments.error;
    });
    model.error = mean_over_frames(model, errors);
}

void solve_pinned_poses(Model& model, const Level& level, int steps) {
    const std::vector<Model::Trait> traits = model.traits;
    for (Model::Trait& trait : model.traits)
        trait.locks.joint = true;
    solve_poses(model, level, steps);
    model.traits = traits;
}

void solve_vertices(Model& model, const Level& level) {
    solve_vertices(model, level, {.smoothness = weight_smoothness(model, level)});
}

void optimise(Model& model, const Level& level, const OptimiseOptions& options) {
    if (options.rounds > 1) // With fewer, such a joint would not settle again.
        recall_stray_joints(model, level);
    optimise_near(model, level, {std::vector<bool>(model.bones(), true), all_indices(level.size()), {}}, options);
}

} // namespace marrow
