#include "core/learn/search/bone_count.h"

#include "core/learn/search/search_tuning.h"

#include <algorithm>

namespace marrow {

Model choose_bone_count(const Model& model, const Level& level, double percent_per_unit, std::vector<CurvePoint>& curve,
                        const StepCallback& on_step) {
    Model best = model;
    const auto cost = [](const Model& m) {
        return std::log(std::hypot(std::sqrt(m.error), search_tuning.invisible_error)) +
               search_tuning.worth_of_a_bone * m.bones();
    };
    curve.clear();
    prune_skeleton(model, level, [&](const Model& smaller, double fraction) {
        curve.insert(curve.begin(), {smaller.bones(), percent_per_unit * std::sqrt(smaller.error)});
        if (smaller.bones() > 1 && cost(smaller) < cost(best))
            best = smaller;
        on_step(best, fraction);
    });
    // More bones can always do what fewer do.
    for (std::size_t i = 1; i < curve.size(); ++i)
        curve[i].error_percent = std::min(curve[i].error_percent, curve[i - 1].error_percent);
    // The quick pass leaves each removal barely optimised, which favours more bones than are needed.
    Model smaller = best;
    for (int failures = 0; failures < search_tuning.knee_patience && smaller.bones() > 3 && drop_bone(smaller, level);
         ++failures) {
        if (cost(smaller) < cost(best)) {
            best = smaller;
            failures = -1;
        }
        on_step(best, 1);
    }
    return best;
}

} // namespace marrow
