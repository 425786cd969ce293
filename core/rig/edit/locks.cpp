#include "core/rig/edit/locks.h"

#include <algorithm>

namespace marrow {

bool keeps_weights(const Rig& rig, int vertex) {
    const auto is_locked = [&](const Influence& influence) { return rig.skeleton[influence.bone].locks.weights; };
    return (!rig.painted.empty() && rig.painted[vertex]) || std::ranges::any_of(rig.weights[vertex], is_locked);
}

std::vector<Influence> around_locks(const Rig& rig, int vertex, std::span<Influence> wanted, int favoured) {
    std::vector<Influence> result;
    std::ranges::copy_if(rig.weights[vertex], std::back_inserter(result),
                         [&](const Influence& i) { return rig.skeleton[i.bone].locks.weights; });
    const std::size_t locked = result.size();
    std::ranges::stable_sort(wanted, std::greater<>(),
                             [&](const Influence& i) { return i.bone == favoured ? 2 : i.weight; });
    float room = 1;
    float total = 0;
    for (const Influence& influence : result)
        room -= influence.weight;
    for (const Influence& influence : wanted) {
        if (!rig.skeleton[influence.bone].locks.weights && influence.weight > 1e-4F &&
            count_of(result) < rig.weights.limit()) {
            result.push_back(influence);
            total += influence.weight;
        }
    }
    for (Influence& influence : std::span(result).subspan(locked))
        influence.weight *= room / total;
    return total > 0 && room > 1e-5F ? result : std::vector<Influence>();
}

} // namespace marrow
