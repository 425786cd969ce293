#include "core/learn/solve/disturbance.h"

#include "core/base/parallel.h"
#include "core/learn/solve/vertex_solver.h"

#include <algorithm>

namespace marrow {
namespace {

/// A vertex that has less weight than this on the changed bones would hardly change.
constexpr float real_part = 0.1F;

/// Poses change little from round to round, so their matrix serves for several.
constexpr int steps_per_matrix = 4;

void note_lost_links(const Model& from, const Model& to, std::set<int>& ids) {
    for (int bone = 0; bone < from.bones(); ++bone) {
        if (from.parents[bone] < 0)
            continue;
        const std::array ends{from.traits[bone].id, from.traits[from.parents[bone]].id};
        const int a = to.find(ends[0]);
        const int b = to.find(ends[1]);
        if (a < 0 || b < 0 || (to.parents[a] != b && to.parents[b] != a))
            ids.insert(ends.begin(), ends.end());
    }
}

} // namespace

void note_relinked_bones(const Model& before, const Model& after, std::set<int>& ids) {
    note_lost_links(before, after, ids);
    note_lost_links(after, before, ids);
}

Disturbance disturbance_of(const Model& model, const std::set<int>& ids) {
    Disturbance disturbance;
    std::vector<float> is_changed;
    for (const Model::Trait& trait : model.traits)
        is_changed.push_back(ids.contains(trait.id) ? 1 : 0);
    for (int bone = 0; bone < model.bones(); ++bone)
        disturbance.joints.push_back(is_changed[bone] > 0 ||
                                     (model.parents[bone] >= 0 && is_changed[model.parents[bone]] > 0));
    for (int vertex = 0; vertex < model.weights.vertex_count(); ++vertex) {
        float part = 0;
        for (const auto& [bone, weight] : model.weights[vertex])
            part += is_changed[bone] * weight;
        (part >= real_part ? disturbance.vertices : disturbance.others).push_back(vertex);
    }
    return disturbance;
}

void optimise_near(Model& model, const Level& level, const Disturbance& disturbance, const OptimiseOptions& options) {
    std::vector<BoneMode> modes = model.modes();
    for (int bone = 0; bone < model.bones(); ++bone) {
        if (modes[bone] == BoneMode::Jointed && !disturbance.joints[bone])
            modes[bone] = BoneMode::Pinned;
    }
    const int subjects = count_of(model.bodies);
    std::vector<PoseSolver> solvers(subjects, {model.parents, modes});
    std::vector<Moments> others(subjects);
    std::vector<Interior> interiors(subjects);
    std::vector<double> errors(subjects);
    for (int round = 0; round < options.rounds; ++round) {
        parallel_for(subjects, 1, [&](int subject) {
            Body& body = model.bodies[subject];
            if (round == 0) {
                others[subject] = measure_moments(body, model.weights, level.masses, disturbance.others, {});
                interiors[subject] = level.interior_of(subject, body);
            }
            Moments moments = measure_moments(body, model.weights, level.masses, disturbance.vertices, others[subject]);
            const Motion before = body.motion;
            solvers[subject].solve(body, moments,
                                   {.steps = round == 0 ? options.first_pose_steps : 1,
                                    .interior = &interiors[subject],
                                    .steps_per_matrix = steps_per_matrix});
            follow_motion(others[subject], *body.frames, before, body.motion);
            errors[subject] = moments.error;
        });
        model.error = mean_over_frames(model, errors);
        const double own = solve_vertices(model, level, disturbance.vertices, {weight_smoothness(model, level)});
        std::ranges::transform(others, errors.begin(), &Moments::error);
        model.error = own + mean_over_frames(model, errors);
    }
}

} // namespace marrow
