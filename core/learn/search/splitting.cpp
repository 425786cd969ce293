#include "core/learn/search/splitting.h"

#include <algorithm>
#include <functional>

namespace marrow {
namespace {

/// How much nearer to the vertices `taken` from `bone` than to its others a neighbour's weights lie.
double affinity(const Model& model, const Level& level, int bone, int neighbour, const std::vector<bool>& taken) {
    double lead = 0;
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const float own = model.weights.weight(vertex, bone);
        if (own == 0)
            continue;
        const int twin = model.traits[bone].twin == bone ? model.traits[neighbour].twin : neighbour;
        const float shared = model.weights.weight(vertex, neighbour) + model.weights.weight(vertex, twin);
        lead += (taken[vertex] ? 1.0 : -1.0) * own * shared;
    }
    return lead;
}

/// Gives a new bone the vertices `taken`, and those of `bone`'s neighbours in the tree that lie on their side.
/// @param may_follow whether a neighbour may pass to the new bone.
int split_bone(Model& model, const Level& level, int bone, const std::vector<bool>& taken,
               const std::function<bool(int)>& may_follow) {
    std::vector<int> followers;
    for (int other = 0; other < model.bones(); ++other) {
        const int lower = model.parents[other] == bone ? other : model.parents[bone] == other ? bone : -1;
        const bool locked =
            lower >= 0 && (model.traits[lower].locks.structure || (lower == bone && model.traits[bone].locks.joint));
        if (lower >= 0 && !locked && may_follow(other) && affinity(model, level, bone, other, taken) > 0)
            followers.push_back(other);
    }
    const int added = add_bone(model, bone);
    std::vector<Eigen::Vector4d> cut(model.bodies.size(), Eigen::Vector4d::Zero());
    const SkinWeights before = model.weights;
    WeightMixer mixer;
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const float weight = before.weight(vertex, bone);
        if (!taken[vertex] || weight == 0 || level.is_frozen(vertex))
            continue;
        for (const Influence& influence : before[vertex])
            mixer.add(influence.bone == bone ? added : influence.bone, influence.weight);
        mixer.pour(model.weights, vertex);
        for (const int other : level.graph[vertex]) {
            for (std::size_t body = 0; body < cut.size(); ++body)
                cut[body] += (1e-6 + (taken[other] ? 0 : weight * before.weight(other, bone))) *
                             ((model.bodies[body].bind[vertex] + model.bodies[body].bind[other]) / 2)
                                 .cast<double>()
                                 .homogeneous();
        }
    }
    int lower = added;
    for (const int follower : followers) {
        if (model.parents[bone] == follower) {
            model.parents[added] = follower;
            lower = bone;
        }
        model.parents[model.parents[added] == follower ? bone : follower] = added;
    }
    for (std::size_t body = 0; body < cut.size(); ++body) {
        if (cut[body].w() > 0)
            model.bodies[body].joints[lower] = cut[body].hnormalized();
    }
    return added;
}

/// Whether the vertices taken from a central bone are two patches, one on each side.
bool is_two_sided(const Model& model, const Level& level, int bone, const std::vector<bool>& taken) {
    const auto counts = [&](int vertex) { return taken[vertex] && model.weights.weight(vertex, bone) > 0.3F; };
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const auto crosses = [&](int other) {
            return counts(other) && level.laterality[vertex] * level.laterality[other] <= 0;
        };
        if (counts(vertex) && std::ranges::any_of(level.graph[vertex], crosses))
            return false;
    }
    return true;
}

/// Splits `bone`, and its twin by the mirrored cut; or a central bone into a pair.
void split_both_sides(Model& model, const Level& level, int bone, std::vector<bool> taken) {
    const int twin = model.traits[bone].twin;
    std::vector<bool> mirrored(taken.size());
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        mirrored[vertex] = twin == bone ? taken[vertex] && level.laterality[vertex] < 0 : taken[level.mirror[vertex]];
    }
    if (twin == bone) {
        for (int vertex = 0; vertex < level.size(); ++vertex)
            taken[vertex] = taken[vertex] && !mirrored[vertex];
    }
    const auto is_on_this_side = [&](int other) {
        double side = 0;
        for (int vertex = 0; vertex < level.size(); ++vertex)
            side += level.laterality[vertex] *
                    (model.weights.weight(vertex, other) - model.weights.weight(vertex, model.traits[other].twin));
        return twin != bone || side > 0;
    };
    const int first = split_bone(model, level, bone, taken, is_on_this_side);
    const int second = split_bone(model, level, twin, mirrored, [](int) { return false; });
    model.traits[first].twin = second;
    model.traits[second].twin = first;
    // The second side copies the first's links, as deciding them anew might come out differently.
    for (int other = 0; other < model.bones(); ++other) {
        if (model.parents[other] == first || other == first)
            model.parents[model.traits[other].twin] = model.traits[model.parents[other]].twin;
    }
    for (Body& body : model.bodies) {
        if (model.parents[twin] == second)
            std::swap(body.joints[twin], body.joints[second]);
    }
}

} // namespace

bool splits_in_pairs(const Model& model, const Level& level, int bone, const std::vector<bool>& taken) {
    return level.symmetric() && (model.traits[bone].twin != bone || is_two_sided(model, level, bone, taken));
}

void apply_split(Model& model, const Level& level, int bone, const std::vector<bool>& taken, bool in_pairs) {
    if (in_pairs)
        return split_both_sides(model, level, bone, taken);
    const int added = split_bone(model, level, bone, taken, [](int) { return true; });
    model.traits[added].twin = level.symmetric() ? added : -1;
}

} // namespace marrow
