#include "core/rig/weight_islands.h"

#include "core/base/disjoint_sets.h"

#include <algorithm>

namespace marrow {

void make_leader(SkinWeights& weights, int vertex, int bone) {
    WeightMixer mixer;
    for (int pass = 0; pass < weights.limit() && weights.leading_bone(vertex) != bone; ++pass) {
        const Influence leader = weights[vertex].front();
        const float moved = weights.limit() == 1 ? 1 : 0.51F * leader.weight - 0.49F * weights.weight(vertex, bone);
        mixer.add(weights[vertex], 1);
        mixer.add(leader.bone, -moved);
        mixer.add(bone, moved);
        mixer.pour(weights, vertex);
    }
}

std::vector<int> count_led_vertices(const SkinWeights& weights, int bones) {
    std::vector<int> counts(bones);
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex)
        ++counts[weights.leading_bone(vertex)];
    return counts;
}

std::vector<int> stray_vertices(const SkinWeights& weights, const Graph& graph, int bones) {
    DisjointSets patches(graph.size());
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
        for (const int other : graph[vertex]) {
            if (other < vertex && weights.leading_bone(other) == weights.leading_bone(vertex))
                patches.join(vertex, other);
        }
    }
    std::vector<int> sizes(graph.size());
    std::vector<int> largest(bones, -1);
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
        const int patch = patches.find(vertex);
        int& best = largest[weights.leading_bone(vertex)];
        if (++sizes[patch] > (best < 0 ? 0 : sizes[best]))
            best = patch;
    }
    std::vector<int> strays;
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
        if (patches.find(vertex) != largest[weights.leading_bone(vertex)])
            strays.push_back(vertex);
    }
    return strays;
}

void absorb_islands(SkinWeights& weights, const Graph& graph, int bones, const std::vector<bool>& frozen) {
    std::vector<int> waiting = stray_vertices(weights, graph, bones);
    std::vector<bool> astray(graph.size());
    for (const int vertex : waiting)
        astray[vertex] = true;
    // From the shore inward. A vertex that no neighbour's bone has a fair part in moves on its own, and stays.
    const auto absorb = [&](int vertex) {
        Influence best{-1, 0.25F * weights[vertex].front().weight};
        for (const int other : graph[vertex]) {
            const int bone = weights.leading_bone(other);
            if (!astray[other] && weights.weight(vertex, bone) > best.weight)
                best = {bone, weights.weight(vertex, bone)};
        }
        if (best.bone < 0 || (!frozen.empty() && frozen[vertex]))
            return false;
        make_leader(weights, vertex, best.bone);
        astray[vertex] = false;
        return true;
    };
    while (std::erase_if(waiting, absorb) > 0) {
    }
}

std::vector<int> idle_bones(const SkinWeights& weights, int bones) {
    const std::vector<int> counts = count_led_vertices(weights, bones);
    std::vector<int> idle = all_indices(bones);
    std::erase_if(idle, [&](int bone) { return counts[bone] > 0; });
    return idle;
}

} // namespace marrow
