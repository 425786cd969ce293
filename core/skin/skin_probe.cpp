#include "core/skin/skin_probe.h"

#include "core/base/disjoint_sets.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/point_search.h"
#include "core/skin/limbs.h"

#include <map>

namespace marrow {
namespace {

/// Distances are parts of the diagonal.
struct StrayTuning {
    int most_nodes = 4000;
    int neighbours = 12;       ///< Nodes that are tried for touching one.
    double touching = 0.03;    ///< The gap across which a ponytail's pieces still hang together.
    double farther = 2;        ///< Skin is far from its bone at this many times the distance to the nearest,
    double slack = 0.04;       ///< and this much more, since bones lie close in a hand or a face.
    int kin = 2;               ///< Steps through the tree within which two bones carry the same piece of skin.
    double least_area = 0.001; ///< Of the whole.
};

constexpr StrayTuning stray_tuning;

/// Steps between two bones, not counting those that move no skin. A forest's trees are taken to share a root.
int steps_between(const std::vector<int>& parents, const std::vector<bool>& deforms, int bone, int other) {
    int steps = 0;
    while (bone != other) { // A parent comes before its children.
        int& lower = bone > other ? bone : other;
        steps += deforms[lower] ? 1 : 0;
        lower = parents[lower];
    }
    return steps;
}

/// A file's bone lengths may be anything, so a bone also reaches to each of its children.
Eigen::MatrixXd distances_to_bones(const Skeleton& skeleton, const Points& nodes) {
    Eigen::MatrixXd distances(skeleton.size(), nodes.cols());
    for (int node = 0; node < count_of(nodes); ++node) {
        for (int bone = 0; bone < count_of(skeleton); ++bone) {
            const Bone& own = skeleton[bone];
            distances(bone, node) = (nearest_on_bone(own, nodes.col(node)) - nodes.col(node)).norm();
            if (own.parent >= 0)
                distances(own.parent, node) =
                    std::min(distances(own.parent, node),
                             distance_to_segment(nodes.col(node), skeleton[own.parent].joint, own.joint));
        }
    }
    return distances;
}

/// Joins the nodes that touch and follow kindred bones.
DisjointSets pieces_of_skin(const Rig& rig, const SkinProbe& probe, const std::vector<bool>& deforms) {
    const std::vector<int> parents = parents_of(rig.skeleton);
    const PointSearch search(probe.nodes);
    DisjointSets pieces(probe.patches.count());
    for (int node = 0; node < probe.patches.count(); ++node) {
        std::vector<int> nearby = search.nearest(probe.nodes.col(node), stray_tuning.neighbours);
        std::erase_if(nearby, [&](int other) {
            return (probe.nodes.col(other) - probe.nodes.col(node)).norm() > stray_tuning.touching * probe.size;
        });
        nearby.insert(nearby.end(), probe.patches.graph[node].begin(), probe.patches.graph[node].end());
        for (const int other : nearby) {
            if (steps_between(parents, deforms, rig.weights.leading_bone(probe.vertex_of(node)),
                              rig.weights.leading_bone(probe.vertex_of(other))) <= stray_tuning.kin)
                pieces.join(node, other);
        }
    }
    return pieces;
}

} // namespace

SkinProbe::SkinProbe(const Rig& rig)
    : triangles(moving_triangles(rig.mesh)), welding(weld(std::array{&rig.mesh.positions}, triangles)) {
    const Points positions = gather(rig.mesh.positions, welding.sources);
    const std::vector<Triangle> welded = welding.apply(triangles);
    size = diagonal(positions);
    patches = make_patches(connected_graph(std::array{&positions}, welded), positions, stray_tuning.most_nodes);
    nodes = gather(positions, patches.seeds);
    const Eigen::VectorXd own_areas = vertex_areas(positions, welded);
    areas.setZero(patches.count());
    for (int vertex = 0; vertex < welding.count(); ++vertex)
        areas[patches.of_vertex[vertex]] += own_areas[vertex];
    areas /= areas.sum();
    DisjointSets pieces(welding.count());
    for (const auto& [a, b] : triangle_edges(welded))
        pieces.join(a, b);
    shells = pieces.labels();
}

std::vector<StraySkin> find_strays(const Rig& rig, const SkinProbe& probe) {
    const std::vector<bool> deforms = deforming_bones(rig);
    Eigen::MatrixXd distances = distances_to_bones(rig.skeleton, probe.nodes);
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        if (!deforms[bone])
            distances.row(bone).setConstant(std::numeric_limits<double>::infinity());
    }
    DisjointSets pieces = pieces_of_skin(rig, probe, deforms);
    std::map<int, StraySkin> found;
    std::vector<bool> is_attached(probe.patches.count());
    for (int node = 0; node < probe.patches.count(); ++node) {
        StraySkin& piece = found[pieces.find(node)];
        const int bone = rig.weights.leading_bone(probe.vertex_of(node));
        int nearest = 0;
        const double least = distances.col(node).minCoeff(&nearest);
        if (distances(bone, node) < stray_tuning.farther * least + stray_tuning.slack * probe.size)
            is_attached[pieces.find(node)] = true;
        if (piece.nodes.empty() || probe.areas[node] > probe.areas[piece.nodes[0]]) {
            piece.bone = bone;
            piece.nearest_bone = nearest;
            piece.nodes.insert(piece.nodes.begin(), node);
        } else {
            piece.nodes.push_back(node);
        }
        piece.area += probe.areas[node];
    }
    std::vector<StraySkin> strays;
    for (auto& [leader, piece] : found) {
        if (!is_attached[leader] && piece.area > stray_tuning.least_area)
            strays.push_back(std::move(piece));
    }
    std::ranges::stable_sort(strays, std::greater<>(), &StraySkin::area);
    return strays;
}

void mend_strays(Rig& rig) {
    if (rig.mesh.triangles().empty())
        return;
    const SkinProbe probe(rig);
    std::vector<bool> is_stray(probe.patches.count());
    for (const StraySkin& stray : find_strays(rig, probe)) {
        for (const int node : stray.nodes)
            is_stray[node] = true;
    }
    if (std::ranges::count(is_stray, true) == 0 || std::ranges::count(is_stray, false) == 0)
        return;
    const PointSearch search(probe.nodes);
    const SkinWeights before = rig.weights;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        const int welded = probe.welding.of_vertex[vertex];
        if (welded < 0 || !is_stray[probe.patches.of_vertex[welded]] || (!rig.painted.empty() && rig.painted[vertex]))
            continue;
        const int sound = search.nearest_if(rig.mesh.positions.col(vertex), [&](int node) { return !is_stray[node]; });
        rig.weights.copy(vertex, before, probe.vertex_of(sound));
    }
}

} // namespace marrow
