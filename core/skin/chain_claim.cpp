#include "core/skin/chain_claim.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/disjoint_sets.h"
#include "core/base/smoothstep.h"
#include "core/rig/regions.h"

#include <algorithm>
#include <queue>
#include <set>

namespace marrow {
namespace {

struct ClaimTuning {
    double least_reach = 0.1; ///< In lengths of the chain: skin this near to it is its own, however thin that is.
    double reach = 1.8;       ///< The same, in distances from the line to the skin that was clicked.
    double flesh = 1.25;      ///< In a bone's radii: skin this near to it is its flesh,
    double nearer = 1.5;      ///< if it also lies this many times as deep toward the bone as toward the chain.
    double root = 0.6;        ///< In bones: the skin passes to the chain over this much of its start.
    int smoothing_rounds = 3;
};

constexpr ClaimTuning claim_tuning;

struct OnLine {
    double distance = std::numeric_limits<double>::infinity();
    double place = 0;
};

OnLine nearest_on_line(const Vec3& point, std::span<const Vec3> line) {
    OnLine best;
    for (int link = 0; link + 1 < count_of(line); ++link) {
        if (const double apart = distance_to_segment(point, line[link], line[link + 1]); apart < best.distance)
            best = {apart, link + along_segment(point, line[link], line[link + 1])};
    }
    return best;
}

/// Dijkstra's search within each layer, which hands on the place of the nearest seed. Seeds have a finite distance.
void spread_over_surface(std::vector<OnLine>& labels, const PaintTopology& topology) {
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> queue;
    for (int vertex = 0; vertex < count_of(labels); ++vertex) {
        if (std::isfinite(labels[vertex].distance))
            queue.emplace(labels[vertex].distance, vertex);
    }
    while (!queue.empty()) {
        const auto [distance, vertex] = queue.top();
        queue.pop();
        for (const int other : distance > labels[vertex].distance ? std::span<const int>() : topology.graph[vertex]) {
            const double further = distance + (topology.positions.col(other) - topology.positions.col(vertex)).norm();
            if (topology.layers[other] == topology.layers[vertex] && further < labels[other].distance) {
                labels[other] = {further, labels[vertex].place};
                queue.emplace(further, other);
            }
        }
    }
}

void smooth_within_layers(std::vector<double>& values, const PaintTopology& topology) {
    for (int round = 0; round < claim_tuning.smoothing_rounds; ++round) {
        const std::vector<double> before = values;
        for (int vertex = 0; vertex < count_of(values); ++vertex) {
            int count = 1;
            for (const int other : topology.graph[vertex]) {
                const bool counts = topology.layers[other] == topology.layers[vertex];
                values[vertex] += counts ? before[other] : 0;
                count += counts ? 1 : 0;
            }
            values[vertex] /= count;
        }
    }
}

/// The radius of the skin around each bone. That of a tube has a variance of r² / 2 in each direction across it.
std::vector<double> radii_of_bones(const Rig& rig) {
    std::vector<double> radii;
    for (const Region& region : bone_regions(rig)) {
        const Quat& axes = rig.skeleton[radii.size()].axes;
        radii.push_back(std::hypot(region.spread(axes * Vec3::UnitX()), region.spread(axes * Vec3::UnitZ())));
    }
    return radii;
}

/// A piece that was not clicked and is mostly flesh is the body, however closely the chain lies on it.
void spare_bodies(const Mesh& mesh, const PaintTopology& topology, std::span<const int> clicked,
                  std::vector<OnLine>& to_chain, std::vector<OnLine>& to_others) {
    DisjointSets pieces(count_of(to_chain));
    for (const auto& [a, b] : triangle_edges(mesh.triangles()))
        pieces.join(topology.welded[a], topology.welded[b]);
    std::vector<int> votes(to_chain.size());
    for (int vertex = 0; vertex < count_of(votes); ++vertex)
        votes[pieces.find(vertex)] += to_others[vertex].distance == 0 ? 1 : -1;
    for (const int vertex : clicked)
        votes[pieces.find(topology.welded[vertex])] = 0;
    for (int vertex = 0; vertex < count_of(votes); ++vertex) {
        if (votes[pieces.find(vertex)] > 0) {
            to_chain[vertex] = {};
            to_others[vertex].distance = 0;
        }
    }
}

} // namespace

bool is_flesh_bone(const Rig& rig, int bone) {
    const Role& role = rig.skeleton[bone].role;
    return rig.body == BodyKind::Free ? group_of(role.part) == PartGroup::Trunk || role.part == BodyPart::Head
                                      : is_standard(role) || is_finger(role.part) || !role.is_known();
}

ChainClaim claim_skin(const Rig& rig, const PaintTopology& topology, std::span<const Vec3> points,
                      std::span<const int> clicked) {
    std::set<int> layers;
    std::vector<double> depths;
    double length = 0;
    for (int point = 0; point < count_of(points); ++point) {
        layers.insert(topology.layers[topology.welded[clicked[point]]]);
        depths.push_back((rig.mesh.positions.col(clicked[point]) - points[point]).norm());
        length += (points[point] - points[std::max(0, point - 1)]).norm();
    }
    const int count = count_of(topology.positions);
    const std::vector<double> radii = radii_of_bones(rig);
    std::vector<OnLine> straight(count);
    std::vector<OnLine> to_chain(count);
    std::vector<OnLine> to_others(count);
    for (int vertex = 0; vertex < count; ++vertex) {
        if (!layers.contains(topology.layers[vertex]))
            continue;
        const Vec3 place = topology.positions.col(vertex);
        const OnLine own = straight[vertex] = nearest_on_line(place, points);
        const double reach =
            std::max(claim_tuning.least_reach * length, claim_tuning.reach * depths[std::lround(own.place)]);
        const int index = rig.weights.leading_bone(topology.copies[vertex][0]);
        const Bone& leader = rig.skeleton[index];
        const double apart = distance_to_segment(place, leader.joint, leader.tail());
        const bool is_flesh = is_flesh_bone(rig, index) && apart < claim_tuning.flesh * radii[index] &&
                              claim_tuning.nearer * apart / radii[index] < own.distance / reach;
        const bool is_another_limbs = (leader.is_added || (rig.body == BodyKind::Free && !is_flesh_bone(rig, index))) &&
                                      claim_tuning.nearer * apart < own.distance;
        if (is_flesh || is_another_limbs)
            to_others[vertex].distance = 0;
        else if (own.distance < reach)
            to_chain[vertex] = own;
    }
    spare_bodies(rig.mesh, topology, clicked, to_chain, to_others);
    spread_over_surface(to_chain, topology);
    spread_over_surface(to_others, topology);

    ChainClaim claim{std::vector<double>(count), std::vector<double>(count), std::vector<double>(count)};
    for (int vertex = 0; vertex < count; ++vertex) {
        const double own = to_chain[vertex].distance;
        const double other = to_others[vertex].distance;
        claim.places[vertex] = straight[vertex].place;
        if (!std::isfinite(own) || other == 0)
            continue;
        const double nearness = std::isfinite(other) ? other / (own + other) : 1; // A half where the two are as far.
        claim.shares[vertex] = smoothstep(2.5 * nearness - 0.5);
        claim.freedoms[vertex] =
            smoothstep(std::min(to_chain[vertex].place, straight[vertex].place) / claim_tuning.root);
    }
    smooth_within_layers(claim.shares, topology);
    smooth_within_layers(claim.freedoms, topology);
    constexpr double faint = 0.01;
    std::ranges::replace_if(
        claim.shares, [](double share) { return share < faint; }, 0);
    return claim;
}

} // namespace marrow
