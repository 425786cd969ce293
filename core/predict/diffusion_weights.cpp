#include "core/predict/diffusion_weights.h"

#include "core/base/assertion.h"
#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/base/tree.h"
#include "core/mesh/objects.h"
#include "core/mesh/patches.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/query/surface_query.h"
#include "core/mesh/weld.h"
#include "core/numerics/iterative_solver.h"
#include "core/predict/solid.h"
#include "core/rig/edit/locks.h"

#include <algorithm>
#include <queue>

namespace marrow {
namespace {

/// Lengths are in cells.
struct DiffusionTuning {
    int most_surface_nodes = 6000;
    int most_cells = 10000;         ///< Inside the body: few enough for a direct solve.
    int probe_resolution = 48;      ///< Along the longest side of the grid that estimates the volume.
    double finest_spacing = 0.4;    ///< In that grid's cells, so that a thin body does not get a huge grid.
    double ray_start = 0.03;        ///< Of the way from the skin to a cell. A ray from the skin itself would hit it,
    double ray_length = 0.97;       ///< and this is the rest of the way.
    double segment_length = 0.97;   ///< Of the way to the child, so that what lies beyond a joint is the child's.
    double most_seeds = 200;        ///< Along one bone, which may reach far outside the mesh.
    double path_cost = 0.3;         ///< For each unit of the way that a claim travels, so it cannot creep round a gap.
    double least_step_cost = 1e-12; ///< In the mesh's units. It makes even a link of no length cost something.
    double link_softening = 0.25;   ///< Added to a link's squared length, which bounds the conductance of short ones.
    double bridge_conductance = 0.005; ///< Beside 1 for other links: it heats a loose part, but hardly passes through.
    double heating = 2.5;              ///< The c of Baran and Popović's c / d². More makes joints bend more sharply.
    double heating_softening = 1.5;    ///< Added to that d², which keeps it finite on the bone.
    float least_cutoff = 0.02F;        ///< Weights below this are always dropped.
    float most_cutoff = 0.9F;          ///< Of the heaviest weight, so that one always remains.
};

constexpr DiffusionTuning diffusion_tuning;

/// What heat flows through: the surface's nodes first, then the inside cells.
struct Medium {
    std::vector<Vec3> nodes;
    std::vector<Edge> links;
    double spacing = 0;
    std::vector<int> shells{}; ///< Of the surface's nodes.

    /// Whether the link only ties a loose part on, across open air.
    bool is_bridge(int a, int b) const { return std::max(a, b) < count_of(shells) && shells[a] != shells[b]; }
};

/// The finest grid whose inside has few enough cells for a direct solve.
std::pair<Grid, Solid> fitting_solid(const Points& positions, std::span<const Triangle> triangles) {
    const Box box = bounds(positions);
    const Grid probe = Grid::around(box, box.sizes().maxCoeff() / diffusion_tuning.probe_resolution);
    const auto inside = static_cast<double>(std::ranges::count(voxelise(probe, positions, triangles).inside, 1));
    const Grid grid = Grid::around(box, probe.spacing * std::max(diffusion_tuning.finest_spacing,
                                                                 std::cbrt(inside / diffusion_tuning.most_cells)));
    return {grid, voxelise(grid, positions, triangles)};
}

Medium make_medium(const Points& positions, std::span<const Triangle> triangles, const Patches& patches) {
    const std::pair<Grid, Solid> filled = fitting_solid(positions, triangles);
    const Grid& grid = filled.first;
    const Solid& solid = filled.second;
    Medium medium{{}, patches.graph.edges(), grid.spacing};
    DisjointSets shells(count_of(positions));
    for (const auto& [a, b] : triangle_edges(triangles))
        shells.join(a, b);
    for (const int seed : patches.seeds) {
        medium.nodes.emplace_back(positions.col(seed));
        medium.shells.push_back(triangles.empty() ? 0 : shells.find(seed)); // A cloud counts as one shell.
    }
    std::vector<int> node_of(grid.count(), -1);
    for (int cell = 0; cell < grid.count(); ++cell) {
        if (solid.inside[cell] == 0)
            continue;
        node_of[cell] = count_of(medium.nodes);
        medium.nodes.push_back(grid.centre_of(cell));
        for (int axis = 0; axis < 3; ++axis) {
            if (const int before = cell - grid.stride(axis);
                before >= 0 && node_of[before] >= 0 && solid.parted[axis][before] == 0)
                medium.links.emplace_back(node_of[before], node_of[cell]);
        }
    }
    // A node of the skin joins the nearest cell that it can reach without leaving the body.
    const SurfaceQuery query(positions, triangles);
    std::vector<Edge> beneath(patches.count(), {0, 0});
    parallel_for(patches.count(), 128, [&](int node) {
        std::vector<std::pair<double, int>> nearby;
        grid.around_cell(grid.cell_at(medium.nodes[node]), 1, [&](int cell, const Cell&) {
            if (node_of[cell] >= 0)
                nearby.emplace_back((medium.nodes[node_of[cell]] - medium.nodes[node]).norm(), node_of[cell]);
        });
        std::ranges::sort(nearby);
        for (const auto& [distance, cell] : std::span(nearby).first(std::min<std::size_t>(4, nearby.size()))) {
            const Vec3 step = medium.nodes[cell] - medium.nodes[node];
            const Vec3 start = medium.nodes[node] + diffusion_tuning.ray_start * step;
            const auto wall = query.cast(start, step.normalized());
            if ((!wall || wall->distance > diffusion_tuning.ray_length * distance) && query.contains(start, 3)) {
                beneath[node] = {node, cell};
                break;
            }
        }
    });
    medium.links.insert(medium.links.end(), beneath.begin(), beneath.end());
    return medium;
}

struct Segment {
    int bone;
    Vec3 from;
    Vec3 to;
};

/// A bone runs to each of its children, and a leaf to its tail.
std::vector<Segment> bone_segments(const Skeleton& skeleton, const std::vector<bool>& deforms) {
    const auto children = children_of(parents_of(skeleton));
    std::vector<Segment> segments;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        if (!deforms[bone])
            continue;
        // A control that hangs from the bone says nothing of where its flesh is, but an end bone does.
        std::vector<int> ends = children[bone];
        std::erase_if(ends, [&](int child) { return !deforms[child] && children[bone].size() > 1; });
        for (const int child : ends)
            segments.push_back({bone, skeleton[bone].joint,
                                skeleton[bone].joint +
                                    diffusion_tuning.segment_length * (skeleton[child].joint - skeleton[bone].joint)});
        if (ends.empty())
            segments.push_back({bone, skeleton[bone].joint, skeleton[bone].tail()});
    }
    return segments;
}

/// A node's nearest bone segment, and how far that is in the mesh's units.
struct Claim {
    double distance = std::numeric_limits<double>::infinity();
    int segment = -1;
};

/// Each node's nearest segment, among those whose claim reaches it through the medium, by Dijkstra's algorithm.
std::vector<Claim> claim_nodes(const Medium& medium, const Graph& graph, std::span<const Segment> segments) {
    const Points nodes = Points::Map(medium.nodes[0].data(), 3, count_of(medium.nodes));
    const std::vector<double> from_skin = graph_distances(graph, nodes, std::array{0});
    const PointSearch search(nodes);
    std::vector<Claim> claims(medium.nodes.size());
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
    // A claim never gets nearer as it spreads, and pays a little for each step, so it cannot creep round a gap.
    const auto offer = [&](int node, int segment, double at_least) {
        const double distance =
            std::max(at_least, distance_to_segment(medium.nodes[node], segments[segment].from, segments[segment].to));
        if (distance < claims[node].distance) {
            claims[node] = {distance, segment};
            front.emplace(distance, node);
        }
    };
    for (int index = 0; index < count_of(segments); ++index) {
        const auto& [bone, from, to] = segments[index];
        const int steps =
            1 + static_cast<int>(std::min(diffusion_tuning.most_seeds, (to - from).norm() / medium.spacing));
        for (int step = 0; step <= steps; ++step)
            offer(search.nearest_if(Vec3(from + (to - from) * step / steps),
                                    [&](int node) { return std::isfinite(from_skin[node]); }),
                  index, 0);
    }
    for (; !front.empty(); front.pop()) {
        const auto [distance, node] = front.top();
        if (distance > claims[node].distance) // A nearer claim has replaced this one.
            continue;
        for (const int other : graph[node])
            offer(other, claims[node].segment,
                  (medium.is_bridge(node, other) ? 2 : 1) * distance +
                      diffusion_tuning.path_cost * (medium.nodes[other] - medium.nodes[node]).norm() +
                      diffusion_tuning.least_step_cost);
    }
    return claims;
}

/// The heat equilibrium of Baran and Popović 2007, at the surface's nodes. For each bone it solves
///     (L + H) w = H p
/// with L the graph Laplacian of conductances 1 / length², H the diagonal of c / d² for a node's distance d from its
/// nearest bone, and p one where that is this bone and zero elsewhere.
SkinWeights solve_heat(const Medium& medium, const Skeleton& skeleton, const std::vector<bool>& deforms,
                       int surface_nodes, int influences) {
    const Graph graph(count_of(medium.nodes), medium.links);
    const std::vector<Segment> segments = bone_segments(skeleton, deforms);
    const std::vector<Claim> claims = claim_nodes(medium, graph, segments);
    const auto squared_length = [&](int a, int b) {
        return (medium.nodes[a] - medium.nodes[b]).squaredNorm() / (medium.spacing * medium.spacing) +
               diffusion_tuning.link_softening;
    };
    SparseBuilder system(graph.size());
    for (const auto& [a, b] : graph.edges())
        system.add_spring(a, b,
                          (medium.is_bridge(a, b) ? diffusion_tuning.bridge_conductance : 1) / squared_length(a, b));
    Eigen::VectorXd heating_rates(graph.size());
    for (int node = 0; node < graph.size(); ++node) {
        const double cells = claims[node].segment < 0 ? 0 : claims[node].distance / medium.spacing;
        system.add(node, node,
                   heating_rates[node] =
                       diffusion_tuning.heating / (diffusion_tuning.heating_softening + cells * cells));
    }

    std::vector<int> claimants(graph.size(), -1);
    for (int node = 0; node < graph.size(); ++node)
        claimants[node] = claims[node].segment < 0 ? -1 : segments[claims[node].segment].bone;
    std::vector<int> heated = all_indices(count_of(skeleton));
    std::erase_if(heated, [&](int bone) { return std::ranges::find(claimants, bone) == claimants.end(); });
    Eigen::MatrixXf sources(graph.size(), count_of(heated));
    for (int side = 0; side < count_of(heated); ++side) {
        for (int node = 0; node < graph.size(); ++node)
            sources(node, side) = claimants[node] == heated[side] ? static_cast<float>(heating_rates[node]) : 0;
    }
    Eigen::MatrixXf heat = Eigen::MatrixXf::Zero(surface_nodes, count_of(skeleton));
    heat(Eigen::all, heated) = solve_iteratively(system.matrix(), sources).topRows(surface_nodes);
    SkinWeights weights(surface_nodes, influences);
    std::vector<Influence> all(skeleton.size());
    for (int node = 0; node < surface_nodes; ++node) {
        for (int bone = 0; bone < count_of(all); ++bone)
            all[bone] = {bone, heat(node, bone)};
        // Less the first weight that is left out, so that a bone fades away rather than being cut off.
        std::ranges::stable_sort(all, std::greater<>(), &Influence::weight);
        const float cutoff =
            std::min(diffusion_tuning.most_cutoff * all[0].weight,
                     std::max(diffusion_tuning.least_cutoff, count_of(all) > influences ? all[influences].weight : 0));
        for (Influence& influence : all)
            influence.weight -= cutoff;
        weights.set(node, all);
    }
    return weights;
}

/// Those that move skin now. A skeleton that was never weighted tells nothing by that, so there it is those that run
/// through the body.
std::vector<bool> bones_to_weight(const Rig& rig) {
    std::vector<bool> deforms = deforming_bones(rig);
    if (std::ranges::count(deforms, true) > 1)
        return deforms;
    const SurfaceQuery query(rig.mesh.positions, moving_triangles(rig.mesh));
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        deforms[bone] = query.contains(rig.skeleton[bone].joint) ||
                        query.contains((rig.skeleton[bone].joint + rig.skeleton[bone].tail()) / 2);
    return std::ranges::count(deforms, true) > 0 ? deforms : std::vector(deforms.size(), true);
}

} // namespace

SkinWeights diffuse_weights(const Mesh& mesh, const Skeleton& skeleton, int influences) {
    return diffuse_weights(mesh, skeleton, influences, std::vector(skeleton.size(), true));
}

SkinWeights diffuse_weights(const Mesh& mesh, const Skeleton& skeleton, int influences,
                            const std::vector<bool>& deforms) {
    MARROW_ASSERT(!skeleton.empty() && deforms.size() == skeleton.size());
    const std::vector<Triangle> body = moving_triangles(mesh);
    const Welding welding = weld(std::array{&mesh.positions}, body);
    const Points positions = gather(mesh.positions, welding.sources);
    SkinWeights weights(mesh.vertex_count(), influences);
    if (!(diagonal(positions) > 0))
        return weights;
    const std::vector<Triangle> triangles = welding.apply(body);
    const Patches patches = make_patches(connected_graph(std::array{&positions}, triangles), positions,
                                         diffusion_tuning.most_surface_nodes);
    const SkinWeights at_nodes =
        solve_heat(make_medium(positions, triangles, patches), skeleton, deforms, patches.count(), influences);

    const std::vector<int> nearest = welding.nearest_welded(mesh.positions);
    WeightMixer mixer;
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        const auto& [nodes, shares] = patches.blends[nearest[vertex]];
        for (int k = 0; k < count_of(nodes); ++k)
            mixer.add(at_nodes[nodes[k]], shares[k]);
        mixer.pour(weights, vertex);
    }
    return weights;
}

Rig with_diffused_weights(Rig rig, Monitor* monitor) {
    const CancellationScope scope(monitor);
    if (monitor != nullptr)
        monitor->report({"Spreading weights through the body", 0.3});
    const SkinWeights fresh = diffuse_weights(rig.mesh, rig.skeleton, rig.weights.limit(), bones_to_weight(rig));
    const auto is_locked = [&](const Influence& influence) { return rig.skeleton[influence.bone].locks.weights; };
    WeightMixer mixer;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (keeps_weights(rig, vertex))
            continue;
        for (const Influence& influence : fresh[vertex])
            mixer.add(influence.bone, is_locked(influence) ? 0 : influence.weight);
        mixer.pour(rig.weights, vertex);
    }
    rig.swing_twist.reset();
    return rig;
}

} // namespace marrow
