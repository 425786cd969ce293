#include "core/rig/edit/weight_painter.h"

#include "core/mesh/pieces.h"
#include "core/mesh/weld.h"
#include "core/rig/edit/locks.h"

#include <algorithm>
#include <set>
#include <unordered_set>

namespace marrow {
namespace {

std::vector<int> under_brush(const PaintTopology& topology, int start, const Vec3& centre, double radius) {
    std::vector<int> found{start};
    std::unordered_set<int> seen{start};
    for (std::size_t next = 0; next < found.size(); ++next) {
        for (const int other : topology.graph[found[next]]) {
            if (topology.layers[other] == topology.layers[start] &&
                (topology.positions.col(other) - centre).norm() < radius && seen.insert(other).second)
                found.push_back(other);
        }
    }
    return found;
}

/// Who takes weight that a bone gives up where it was alone: its parent, or else a child.
int fallback_bone(const Skeleton& skeleton, int bone) {
    const auto child = std::ranges::find(skeleton, bone, &Bone::parent);
    return skeleton[bone].parent >= 0 ? skeleton[bone].parent
           : child == skeleton.end()  ? bone
                                      : static_cast<int>(child - skeleton.begin());
}

/// The vertex's weights without that of `bone`, adding up to `share`.
void add_other_bones(const Rig& rig, int vertex, int bone, float share, WeightMixer& mixer) {
    const float others = 1 - rig.weights.weight(vertex, bone);
    if (others < 1e-3F)
        return mixer.add(fallback_bone(rig.skeleton, bone), share);
    for (const Influence& influence : rig.weights[vertex])
        mixer.add(influence.bone, influence.bone == bone ? 0 : share * influence.weight / others);
}

/// The weights that the brush draws a vertex toward.
void add_goal(const Rig& rig, const PaintTopology& topology, int welded, int bone, Brush::Mode mode, float share,
              WeightMixer& mixer) {
    if (mode == Brush::Mode::Add) {
        mixer.add(bone, share);
    } else if (mode == Brush::Mode::Smooth) {
        const auto is_near = [&](int other) { return topology.layers[other] == topology.layers[welded]; };
        const auto count = static_cast<float>(std::ranges::count_if(topology.graph[welded], is_near));
        for (const int other : topology.graph[welded])
            mixer.add(rig.weights[topology.copies[other][0]], is_near(other) ? share / count : 0);
    } else {
        add_other_bones(rig, topology.copies[welded][0], bone, share, mixer);
    }
}

void require_unlocked(const Bone& bone) {
    if (bone.locks.weights)
        throw InputError(bone.name, "its weights are locked", "Unlock them to paint.");
}

using WeightChanges = std::vector<std::pair<int, std::vector<Influence>>>; ///< For welded vertices.

/// Returns the vertices that change.
std::vector<int> set_painted(Rig& rig, const PaintTopology& topology, WeightChanges& changes) {
    std::vector<int> changed;
    rig.painted.resize(rig.mesh.vertex_count());
    rig.swing_twist.reset();
    for (auto& [welded, influences] : changes) {
        if (influences.empty())
            continue;
        for (const int copy : topology.copies[welded]) {
            rig.weights.set(copy, influences);
            rig.painted[copy] = true;
            changed.push_back(copy);
        }
    }
    return changed;
}

void set_painted(Rig& rig, int vertex, std::span<Influence> wanted, int favoured = -1) {
    std::vector<Influence> allowed = around_locks(rig, vertex, wanted, favoured);
    rig.weights.set(vertex, allowed);
    rig.painted.resize(rig.mesh.vertex_count());
    rig.painted[vertex] = rig.painted[vertex] || !allowed.empty();
    rig.swing_twist.reset();
}

} // namespace

PaintTopology::PaintTopology(const Mesh& mesh) {
    const Welding welding = weld(std::array{&mesh.positions});
    welded = welding.of_vertex;
    positions = gather(mesh.positions, welding.sources);
    graph = connected_graph(std::array<const Points*, 1>{&positions}, welding.apply(mesh.triangles()));
    copies.resize(welding.count());
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        copies[welded[vertex]].push_back(vertex);
    const std::vector<int> of_vertices = layers_of(mesh);
    for (const int vertex : welding.sources)
        layers.push_back(of_vertices[vertex]);
}

std::vector<int> paint_weights(Rig& rig, const PaintTopology& topology, int bone, int vertex, const Vec3& centre,
                               const Brush& brush) {
    require_unlocked(rig.skeleton[bone]);
    // Worked out first and set afterwards, so that smoothing does not depend on the order.
    WeightChanges changes;
    WeightMixer mixer;
    for (const int welded : under_brush(topology, topology.welded[vertex], centre, brush.radius)) {
        const double closeness =
            std::max(0.05, 1 - (topology.positions.col(welded) - centre).squaredNorm() / (brush.radius * brush.radius));
        const auto share = static_cast<float>(brush.strength * closeness * closeness);
        const int first = topology.copies[welded][0];
        if (brush.mode == Brush::Mode::Subtract && rig.weights.weight(first, bone) == 0)
            continue;
        mixer.clear();
        mixer.add(rig.weights[first], 1 - share);
        add_goal(rig, topology, welded, bone, brush.mode, share, mixer);
        const bool enters = brush.mode == Brush::Mode::Add && rig.weights.limit() > 1;
        changes.emplace_back(welded, around_locks(rig, first, mixer.entries(), enters ? bone : -1));
    }
    return set_painted(rig, topology, changes);
}

void set_weight(Rig& rig, std::span<const int> vertices, int bone, float weight) {
    require_unlocked(rig.skeleton[bone]);
    WeightMixer mixer;
    for (const int vertex : vertices) {
        mixer.clear();
        mixer.add(bone, weight);
        add_other_bones(rig, vertex, bone, 1 - weight, mixer);
        set_painted(rig, vertex, mixer.entries(), bone);
    }
}

void smooth_weights(Rig& rig, const PaintTopology& topology, std::span<const int> vertices) {
    constexpr int rounds = 4; // So that one click shows.
    std::set<int> welded;
    for (const int vertex : vertices)
        welded.insert(topology.welded[vertex]);
    WeightMixer mixer;
    for (int round = 0; round < rounds; ++round) {
        WeightChanges changes;
        for (const int own : welded) {
            mixer.clear();
            mixer.add(rig.weights[topology.copies[own][0]], 0.5F);
            add_goal(rig, topology, own, 0, Brush::Mode::Smooth, 0.5F, mixer);
            changes.emplace_back(own, around_locks(rig, topology.copies[own][0], mixer.entries()));
        }
        set_painted(rig, topology, changes);
    }
}

void prune_weights(Rig& rig, std::span<const int> vertices, float least) {
    for (const int vertex : vertices) {
        std::vector<Influence> kept(rig.weights[vertex].begin(), rig.weights[vertex].end());
        const int leader = rig.weights.leading_bone(vertex);
        if (std::erase_if(kept, [&](const Influence& own) { return own.weight < least && own.bone != leader; }) > 0)
            set_painted(rig, vertex, kept);
    }
}

void paste_weights(Rig& rig, std::span<const int> vertices, const SkinWeights& weights) {
    for (int i = 0; i < count_of(vertices); ++i) {
        std::vector<Influence> wanted(weights[i].begin(), weights[i].end());
        set_painted(rig, vertices[i], wanted);
    }
}

std::vector<int> vertices_of_bone(const Rig& rig, int bone) {
    std::vector<int> vertices = all_indices(rig.mesh.vertex_count());
    std::erase_if(vertices, [&](int vertex) { return rig.weights.weight(vertex, bone) == 0; });
    return vertices;
}

} // namespace marrow
