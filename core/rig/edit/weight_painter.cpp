#include "core/rig/edit/weight_painter.h"

#include "core/mesh/weld.h"
#include "core/rig/edit/locks.h"

#include <algorithm>
#include <unordered_set>

namespace marrow {
namespace {

std::vector<int> under_brush(const PaintTopology& topology, int start, const Vec3& centre, double radius) {
    std::vector<int> found{start};
    std::unordered_set<int> seen{start};
    for (std::size_t next = 0; next < found.size(); ++next) {
        for (const int other : topology.graph[found[next]]) {
            if ((topology.positions.col(other) - centre).norm() < radius && seen.insert(other).second)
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

/// The weights that the brush draws a vertex toward.
void add_goal(const Rig& rig, const PaintTopology& topology, int welded, int bone, Brush::Mode mode, float share,
              WeightMixer& mixer) {
    const int vertex = topology.copies[welded][0];
    const float others = 1 - rig.weights.weight(vertex, bone);
    if (mode == Brush::Mode::Add) {
        mixer.add(bone, share);
    } else if (mode == Brush::Mode::Smooth) {
        for (const int other : topology.graph[welded])
            mixer.add(rig.weights[topology.copies[other][0]],
                      share / static_cast<float>(topology.graph[welded].size()));
    } else if (others < 1e-3F) {
        mixer.add(fallback_bone(rig.skeleton, bone), share);
    } else {
        for (const Influence& influence : rig.weights[vertex])
            mixer.add(influence.bone, influence.bone == bone ? 0 : share * influence.weight / others);
    }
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
}

std::vector<int> paint_weights(Rig& rig, const PaintTopology& topology, int bone, int vertex, const Vec3& centre,
                               const Brush& brush) {
    if (rig.skeleton[bone].locks.weights)
        throw InputError(rig.skeleton[bone].name, "its weights are locked", "Unlock them to paint.");
    // Worked out first and set afterwards, so that smoothing does not depend on the order.
    std::vector<std::pair<int, std::vector<Influence>>> changes;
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

} // namespace marrow
