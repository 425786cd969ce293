#include "core/learn/search/bone_count.h"

#include "core/learn/search/search_tuning.h"
#include "core/learn/solve/optimise.h"

#include <algorithm>

namespace marrow {

std::vector<float> masses_by_visibility(const Level& level) {
    const Level::Subject& subject = level.subjects[0];
    Eigen::ArrayXf thicknesses(level.size());
    Eigen::ArrayXf masses = Eigen::ArrayXf::Constant(level.size(), 1e-12F);
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const Vec3f& point = subject.reference[vertex];
        thicknesses[vertex] = static_cast<float>(subject.interior->thickness(point.cast<double>()));
        for (const int other : level.graph[vertex]) // About the area around it.
            masses[vertex] += (subject.reference[other] - point).squaredNorm();
    }
    if (!(thicknesses.minCoeff() > 0)) // Cloth has none.
        return level.masses;
    masses = masses.min(4 * masses.mean()); // Loose parts are tied on by long edges, which stand for no skin.
    masses *= ((masses * thicknesses).sum() / masses.sum() / thicknesses).max(1).min(search_tuning.most_thinness);
    masses /= masses.sum();
    return {masses.begin(), masses.end()};
}

std::vector<CurvePoint> pruning_curve(const Model& model, const Level& level, double percent_per_unit,
                                      const StepCallback& on_step) {
    std::vector<CurvePoint> curve;
    prune_skeleton(model, level, [&](const Model& smaller, double fraction) {
        curve.insert(curve.begin(), {smaller.bones(), percent_per_unit * std::sqrt(smaller.error)});
        on_step(smaller, fraction);
    });
    // More bones can always do what fewer do.
    for (std::size_t i = 1; i < curve.size(); ++i)
        curve[i].error_percent = std::min(curve[i].error_percent, curve[i - 1].error_percent);
    return curve;
}

Model choose_bone_count(const Model& model, const Level& level, double percent_per_unit, std::vector<CurvePoint>& curve,
                        const StepCallback& on_step) {
    Model best = model;
    const auto cost = [](const Model& m) {
        return std::log(std::hypot(std::sqrt(m.error), search_tuning.invisible_error)) +
               search_tuning.worth_of_a_bone * m.bones();
    };
    curve = pruning_curve(model, level, percent_per_unit, [&](const Model& smaller, double fraction) {
        if (smaller.bones() > 1 && cost(smaller) < cost(best))
            best = smaller;
        on_step(best, fraction);
    });
    // The quick pass leaves each removal barely optimised, so the knee is sought again with care, on either side.
    const auto walk = [&](const std::function<bool(Model&)>& step) {
        Model next = best;
        bool moved = false;
        for (int failures = 0; failures < search_tuning.knee_patience && step(next); ++failures) {
            if (cost(next) < cost(best)) {
                best = next;
                moved = true;
                failures = -1;
            }
            on_step(best, 1);
        }
        return moved;
    };
    optimise(best, level,
             {.rounds = search_tuning.finishing_rounds}); // Or any careful step would win by its rounds alone.
    if (!walk([&](Model& next) { return next.bones() + 1 < model.bones() && gain_bone(next, level); }))
        walk([&](Model& next) { return next.bones() > 3 && drop_bone(next, level); });
    return best;
}

} // namespace marrow
