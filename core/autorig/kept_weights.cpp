#include "core/autorig/kept_weights.h"

#include "core/base/assertion.h"
#include "core/rig/skinning/bone_fits.h"

#include <algorithm>
#include <utility>

namespace marrow {
namespace {

float total_of(std::span<const Influence> influences) {
    float total = 0;
    for (const Influence& influence : influences)
        total += influence.weight;
    return total;
}

/// The settled bones have their old weights. The others make room for those, each as far as it has gained since:
///     w = new - (sum of new - room) * gain / sum of gains,    gain = max(0, new - old)
/// So where the new rig is the old one before the edit, the old weights come back.
void keep_settled_bones(Rig& rig, int vertex, const SkinWeights& old, const std::vector<bool>& is_settled) {
    std::vector<Influence> kept;
    std::vector<Influence> others;
    std::ranges::copy_if(old[vertex], std::back_inserter(kept), [&](const Influence& i) { return is_settled[i.bone]; });
    for (const SkinWeights* weights : {&std::as_const(rig).weights, &old}) {
        if (others.empty())
            std::ranges::copy_if((*weights)[vertex], std::back_inserter(others),
                                 [&](const Influence& i) { return !is_settled[i.bone]; });
    }
    const float room = std::max(0.0F, 1 - total_of(kept));
    std::vector<Influence> gains = others;
    for (auto& [bone, weight] : gains)
        weight = std::max(0.0F, weight - old.weight(vertex, bone));
    const float excess = total_of(others) - room;
    const float gained = total_of(gains);
    for (int i = 0; i < count_of(others) && excess > 0 && gained > 0; ++i)
        others[i].weight = std::max(0.0F, others[i].weight - excess * gains[i].weight / gained);
    std::ranges::stable_sort(others, std::greater<>(), &Influence::weight);
    others.resize(std::clamp(rig.weights.limit() - count_of(kept), 0, count_of(others)));
    const float left = total_of(others);
    for (const auto& [bone, weight] : others)
        kept.push_back({bone, left > 0 ? weight * room / left : 0});
    rig.weights.set(vertex, kept);
}

/// A bone whose weights are locked inherits none. They go up the old tree instead.
std::vector<int> unlocked_heirs(const Skeleton& skeleton, const Skeleton& old, std::span<const int> heirs) {
    std::vector<int> unlocked(heirs.begin(), heirs.end());
    for (int bone = 0; bone < count_of(old); ++bone) {
        if (skeleton[heirs[bone]].locks.weights && !old[bone].locks.weights && old[bone].parent >= 0)
            unlocked[bone] = unlocked[old[bone].parent];
    }
    return unlocked;
}

} // namespace

void keep_weights(Rig& rig, const Rig& old, std::span<const int> heirs) {
    MARROW_ASSERT(old.mesh.vertex_count() <= rig.mesh.vertex_count());
    const SkinWeights before = old.weights.renumbered(unlocked_heirs(rig.skeleton, old.skeleton, heirs));
    std::vector<bool> is_settled;
    for (const Bone& bone : rig.skeleton)
        is_settled.push_back(bone.is_added || bone.locks.weights);
    const auto has_settled = [&](std::span<const Influence> influences) {
        return std::ranges::any_of(influences, [&](const Influence& i) { return is_settled[i.bone]; });
    };
    for (int vertex = 0; vertex < old.mesh.vertex_count(); ++vertex) {
        if (!old.painted.empty() && old.painted[vertex])
            rig.weights.copy(vertex, before, vertex);
        else if (has_settled(before[vertex]) || has_settled(rig.weights[vertex]))
            keep_settled_bones(rig, vertex, before, is_settled);
        else
            continue;
        rig.swing_twist.reset();
    }
    rig.painted = old.painted;
    if (!rig.painted.empty())
        rig.painted.resize(rig.mesh.vertex_count());
}

void stand_again(Rig& rig, const Rig& stood, const Points& given) {
    MARROW_ASSERT(count_of(given) == rig.mesh.vertex_count() && stood.bone_count() == rig.bone_count());
    std::vector<Transform> stance = fit_bones_to(stood, given);
    for (Transform& move : stance)
        move = move.inverse(Eigen::Isometry);
    Points positions = rig.mesh.positions;
    const double unseen = 1e-9 * diagonal(positions);
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        if (std::ranges::equal(rig.weights[vertex], stood.weights[vertex]))
            continue;
        double shared = 0;
        for (const auto& [bone, weight] : rig.weights[vertex])
            shared += std::min(weight, stood.weights.weight(vertex, bone));
        // What relaxing the skin added counts only as far as the weights are still the same:
        //     place = skinned(new weights) + shared * (place - skinned(old weights))
        const auto skinned = [&](const SkinWeights& weights) -> Vec3 {
            Vec3 offset = Vec3::Zero(); // From the old place, which weights that add up to nearly one then leave alone.
            for (const auto& [bone, weight] : weights[vertex])
                offset += weight * (stance[bone] * Vec3(given.col(vertex)) - positions.col(vertex));
            return offset;
        };
        const bool is_rigid = rig.weights[vertex].size() == 1 && stood.weights[vertex].size() > 1;
        if (const Vec3 move = skinned(rig.weights) - (is_rigid ? 0 : shared) * skinned(stood.weights);
            move.norm() > unseen)
            positions.col(vertex) += move;
    }
    if (positions != rig.mesh.positions)
        rig.mesh = reposed(rig.mesh, std::move(positions));
}

} // namespace marrow
