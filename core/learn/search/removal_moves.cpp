#include "core/base/tree.h"
#include "core/learn/search/moves.h"

#include <algorithm>

namespace marrow {
namespace {

constexpr int most_stand_ins = 12; ///< To choose from. Their pairs take quadratic time.

/// The blend of two other bones that best stands in for a bone at one vertex.
struct StandIn {
    int first = 0;
    int second = 0;
    float second_share = 0;
    float error = 0; ///< Summed over the frames.
};

/// @param offsets scratch, for where each of `others` would take the vertex, less where `bone` does.
MARROW_VECTORISED StandIn find_stand_in(const Model& model, int vertex, int bone, std::span<const int> others,
                                        std::vector<LaneVec>& offsets) {
    offsets.clear();
    for (const Body& body : model.bodies) {
        for (int block = 0; block < body.motion.blocks(); ++block) {
            const LaneVec own = body.motion(bone, block)(body.bind[vertex]);
            for (const int other : others)
                offsets.push_back((body.motion(other, block)(body.bind[vertex]) - own) * body.frames->presence(block));
        }
    }
    const int count = count_of(others);
    const auto dot = [&](int i, int j) {
        Lanes sum;
        for (int first = 0; first < count_of(offsets); first += count)
            sum += offsets[first + i].dot(offsets[first + j]);
        return sum.sum();
    };
    std::array<float, most_stand_ins> squares{};
    for (int i = 0; i < count; ++i)
        squares[i] = dot(i, i);
    StandIn best{others[0], others[0], 0, squares[0]};
    for (int i = 0; i < count; ++i) {
        for (int j = i + 1; j < count; ++j) {
            // The least of |a + t (b - a)|² for t from 0 to 1.
            const float slope = dot(i, j) - squares[i];
            const float curvature = std::max(0.0F, squares[j] - squares[i] - 2 * slope);
            const float t = std::clamp(-slope / (curvature + 1e-30F), 0.0F, 1.0F);
            if (const float error = squares[i] + t * (2 * slope + t * curvature); error < best.error)
                best = {others[i], others[j], t, error};
        }
    }
    return best;
}

std::vector<int> tree_neighbours(const Model& model, int bone) {
    std::vector<int> neighbours;
    for (int other = 0; other < model.bones(); ++other) {
        if (model.parents[other] == bone || model.parents[bone] == other)
            neighbours.push_back(other);
    }
    return neighbours;
}

/// Those up to two links away, since an ear may move as a blend of the head and a shoulder.
std::vector<int> possible_stand_ins(const Model& model, int bone) {
    const std::vector<int> distances = tree_distances(model.parents, bone);
    std::vector<int> near_bones = all_indices(model.bones());
    std::erase_if(near_bones, [&](int other) {
        return other == bone || distances[other] > 2 || (distances[other] == 2 && model.traits[other].locks.weights);
    });
    std::ranges::stable_sort(near_bones, {}, [&](int other) { return distances[other]; });
    near_bones.resize(std::min(count_of(near_bones), most_stand_ins));
    return near_bones;
}

struct Dissolution {
    double cost = 0;
    std::vector<double> shares; ///< Of the bone's weight, by the bone that takes it.
};

/// Hands the bone's weights to the bones near it in `result`, if that is given.
Dissolution dissolve(const Model& model, const Level& level, int bone, SkinWeights* result) {
    const std::vector<int> others = possible_stand_ins(model, bone);
    Dissolution outcome{0, std::vector<double>(model.bones())};
    WeightMixer mixer;
    std::vector<LaneVec> scratch;
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const float weight = model.weights.weight(vertex, bone);
        if (weight == 0 || (result == nullptr && weight < 0.1F))
            continue;
        const auto [first, second, share, error] = vectorised<find_stand_in>(model, vertex, bone, others, scratch);
        outcome.cost += level.masses[vertex] * weight * weight * error;
        outcome.shares[first] += weight * (1 - share);
        outcome.shares[second] += weight * share;
        if (result != nullptr) {
            mixer.add(model.weights[vertex], 1);
            mixer.add(bone, -weight);
            mixer.add(first, weight * (1 - share));
            mixer.add(second, weight * share);
            mixer.pour(*result, vertex);
        }
    }
    return outcome;
}

void remove_bone(Model& model, const Level& level, int bone, int heir) {
    SkinWeights weights = model.weights;
    const Dissolution outcome = dissolve(model, level, bone, &weights);
    model.weights = std::move(weights);
    // In a chain, the one joint that remains belongs between the two that there were.
    if (const std::vector<int> ends = tree_neighbours(model, bone); ends.size() == 2) {
        const double toward_second =
            (outcome.shares[ends[0]] + 1e-9) / (outcome.shares[ends[0]] + outcome.shares[ends[1]] + 2e-9);
        for (int body = 0; body < count_of(model.bodies); ++body) {
            const Vec3 between = (1 - toward_second) * model.joint_between(bone, ends[0], body) +
                                 toward_second * model.joint_between(bone, ends[1], body);
            for (const int end : ends) {
                const int lower = model.parents[end] == bone ? end : bone;
                if (!model.traits[lower].locks.joint && model.traits[ends[0]].twin != ends[1])
                    model.bodies[body].joints[lower] = between;
            }
        }
    }
    merge_bone(model, bone, heir);
}

bool is_held(const Model& model, int bone) {
    const auto holds = [&](int other) {
        return model.traits[other].locks.weights ||
               (model.parents[other] == bone && model.traits[other].locks.structure);
    };
    return model.traits[bone].locks.any() || model.traits[bone].is_painted ||
           std::ranges::any_of(tree_neighbours(model, bone), holds);
}

Move propose_removal(const Model& model, const Level& level, int bone) {
    const int twin = level.symmetric() ? model.traits[bone].twin : bone;
    std::vector<int> heirs = tree_neighbours(model, bone);
    std::erase_if(heirs, [&](int heir) {
        const bool breaks_symmetry = level.symmetric() && twin == bone && model.traits[heir].twin != heir;
        return breaks_symmetry || (model.parents[heir] == bone && model.traits[heir].locks.joint);
    });
    if (twin < bone || heirs.empty() || is_held(model, bone) || is_held(model, twin))
        return {};
    const Dissolution outcome = dissolve(model, level, bone, nullptr);
    const int heir = std::ranges::max(heirs, {}, [&](int other) { return outcome.shares[other]; });
    const int count = twin == bone ? 1 : 2;
    const int id = model.traits[bone].id;
    const int twin_id = model.traits[twin].id;
    const int twin_heir_id = model.traits[count == 1 ? heir : model.traits[heir].twin].id;
    return {-count * outcome.cost, -count, {id, 0}, id, [=, &level](Model& target) {
                remove_bone(target, level, bone, heir);
                if (count == 2)
                    remove_bone(target, level, target.find(twin_id), target.find(twin_heir_id));
            }};
}

/// Two twins that touch and move alike are really the halves of one central bone, such as a head.
Move propose_fusion(const Model& model, const Level& level, int bone) {
    const int twin = model.traits[bone].twin;
    if (!level.symmetric() || twin <= bone || model.parents[bone] != model.parents[twin] || is_held(model, bone) ||
        is_held(model, twin))
        return {};
    double cost = 0;
    bool touch = false;
    std::vector<LaneVec> scratch;
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const float weight = model.weights.weight(vertex, twin);
        if (weight > 0 && level.is_frozen(vertex))
            return {};
        if (weight < 0.1F)
            continue;
        touch |= model.weights.weight(vertex, bone) > 0.1F;
        cost += level.masses[vertex] * weight * weight *
                vectorised<find_stand_in>(model, vertex, twin, std::array{bone}, scratch).error;
    }
    if (!touch)
        return {};
    // The fused bone will move halfway between the two, which halves the cost.
    const int twin_id = model.traits[twin].id;
    return {-cost / 2, -1, {twin_id, 1}, twin_id, [=](Model& target) {
                for (Body& body : target.bodies)
                    body.joints[bone] = body.joints[twin] = (body.joints[bone] + body.joints[twin]) / 2;
                merge_bone(target, twin, bone);
            }};
}

} // namespace

std::vector<Move> propose_removals(const Model& model, const Level& level) {
    std::vector<Move> moves;
    for (int bone = 0; bone < model.bones(); ++bone) {
        moves.push_back(propose_removal(model, level, bone));
        moves.push_back(propose_fusion(model, level, bone));
    }
    sort_by_promise(moves);
    return moves;
}

} // namespace marrow
