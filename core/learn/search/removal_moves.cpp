#include "core/learn/search/moves.h"

#include <algorithm>

namespace marrow {
namespace {

/// The blend of two other bones that best stands in for a bone at one vertex.
struct StandIn {
    int first = 0;
    int second = 0;
    float second_share = 0;
    float error = std::numeric_limits<float>::max(); ///< Summed over the frames.
};

MARROW_VECTORISED StandIn find_stand_in(const Model& model, int vertex, int bone, std::span<const int> others) {
    StandIn best{others[0], others[0]};
    for (int i = 0; i < count_of(others); ++i) {
        for (int j = others.size() == 1 ? 0 : i + 1; j < count_of(others); ++j) {
            Lanes aa;
            Lanes ab;
            Lanes bb;
            for (const Body& body : model.bodies) {
                for (int block = 0; block < body.motion.blocks(); ++block) {
                    const LaneVec own = body.motion(bone, block)(body.bind[vertex]);
                    const LaneVec a =
                        (body.motion(others[i], block)(body.bind[vertex]) - own) * body.frames->presence(block);
                    const LaneVec b =
                        (body.motion(others[j], block)(body.bind[vertex]) - own) * body.frames->presence(block) - a;
                    aa += a.dot(a);
                    ab += a.dot(b);
                    bb += b.dot(b);
                }
            }
            const float t = std::clamp(-ab.sum() / (bb.sum() + 1e-30F), 0.0F, 1.0F);
            if (const float error = aa.sum() + t * (2 * ab.sum() + t * bb.sum()); error < best.error)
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

struct Dissolution {
    double cost = 0;
    std::vector<double> shares; ///< Of the bone's weight, by the bone that takes it.
    bool touches_frozen = false;
};

/// Hands the bone's weights to its neighbours in `result`, if that is given.
Dissolution dissolve(const Model& model, const Level& level, int bone, SkinWeights* result) {
    const std::vector<int> neighbours = tree_neighbours(model, bone);
    Dissolution outcome{0, std::vector<double>(model.bones())};
    WeightMixer mixer;
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const float weight = model.weights.weight(vertex, bone);
        outcome.touches_frozen |= weight > 0 && level.is_frozen(vertex);
        if (weight == 0 || (result == nullptr && weight < 0.1F))
            continue;
        const auto [first, second, share, error] = vectorised<find_stand_in>(model, vertex, bone, neighbours);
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
    if (outcome.touches_frozen)
        return {};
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
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const float weight = model.weights.weight(vertex, twin);
        if (weight > 0 && level.is_frozen(vertex))
            return {};
        if (weight < 0.1F)
            continue;
        touch |= model.weights.weight(vertex, bone) > 0.1F;
        cost += level.masses[vertex] * weight * weight *
                vectorised<find_stand_in>(model, vertex, twin, std::array{bone}).error;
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
