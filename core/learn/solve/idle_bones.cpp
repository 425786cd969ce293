#include "core/learn/solve/idle_bones.h"

#include "core/rig/weight_islands.h"

#include <algorithm>

namespace marrow {

void employ_idle_bones(Model& model, const Level& level) {
    for (const int bone : idle_bones(model.weights, model.bones())) {
        const std::vector<int> counts = count_led_vertices(model.weights, model.bones());
        const auto claim = [&](int vertex) {
            if (level.is_frozen(vertex) || counts[model.weights.leading_bone(vertex)] < 2)
                return -1e9;
            return model.weights.weight(vertex, bone) -
                   0.01 * (model.bodies[0].bind[vertex].cast<double>() - model.bodies[0].joints[bone]).norm();
        };
        const int vertex = std::ranges::max(all_indices(level.size()), {}, claim);
        if (!level.is_frozen(vertex) && !model.traits[bone].locks.any())
            make_leader(model.weights, vertex, bone);
    }
}

} // namespace marrow
