#include "core/predict/body/skin_regions.h"

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/outer_surface.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/body/body_fit.h"

#include <bit>
#include <map>

#include <numbers>

namespace marrow {
namespace {

struct RegionTuning {
    int most_nodes = 6000;
    int neighbours = 6;          ///< Labelled points that a node is interpolated from.
    double normal_weight = 0.03; ///< In sizes: how far apart two points count as if their normals differ by one.
    double reach_in_radii = 1.0; ///< Beyond its usual radius, skin becomes unlikely to be a limb's over this distance.
    float least_probability =
        0.004F; ///< Of any region of the body, so that joints that were moved can overrule the network.
    int smoothings = 2;
};

constexpr RegionTuning region_tuning;

Eigen::MatrixXd search_keys(const OrientedPoints& points, double size) {
    Eigen::MatrixXd keys(6, points.positions.cols());
    keys << points.positions, region_tuning.normal_weight * size * points.normals;
    return keys;
}

/// Each point's probabilities of the regions, from the labelled points around it by inverse squared distance (Shepard
/// 1968).
Eigen::MatrixXf interpolate_regions(const FoundBody& found, const OrientedPoints& points) {
    const double size = diagonal(found.surface.positions);
    const Eigen::MatrixXd labelled = search_keys(found.labelled, size);
    const Eigen::MatrixXd keys = search_keys(points, size);
    const PointSearch search(labelled);
    Eigen::MatrixXf probabilities = Eigen::MatrixXf::Zero(skin_region_count, keys.cols());
    parallel_for(count_of(points.positions), 256, [&](int i) {
        for (const int other : search.nearest(keys.col(i), region_tuning.neighbours))
            probabilities.col(i) +=
                found.regions.col(other) /
                static_cast<float>((labelled.col(other) - keys.col(i)).squaredNorm() / (size * size) + 1e-4);
        probabilities.col(i) /= probabilities.col(i).sum();
    });
    return probabilities;
}

std::vector<int> group_shells(const Surface& surface, const Welding& welding, std::span<const int> vertex_shells) {
    std::vector<int> groups(label_count(vertex_shells));
    std::map<std::pair<int, int>, int> numbers;
    for (int face = 0; face < surface.face_count(); ++face) {
        const std::pair key(surface.face_parts.empty() ? 0 : surface.face_parts[face],
                            surface.face_materials.empty() ? 0 : surface.face_materials[face]);
        if (const int vertex = welding.of_vertex[surface.corners[surface.face_starts[face]]];
            vertex >= 0 && std::ranges::count(surface.still_parts, key.first) == 0)
            groups[vertex_shells[vertex]] = numbers.try_emplace(key, count_of(numbers)).first->second;
    }
    return groups;
}

} // namespace

std::array<double, body_region_count> usual_radii(const FoundBody& found) {
    std::array<double, body_region_count> radii{};
    for (int region = 0; region < body_region_count; ++region) {
        std::vector<double> distances;
        for (int i = 0; i < found.regions.cols(); ++i) {
            if (found.regions(region, i) > 0.5F)
                distances.push_back(distance_to_region(found.joints, region, found.labelled.positions.col(i)));
        }
        std::ranges::sort(distances);
        constexpr double unseen_radius = 0.2; // In trunks, for a limb that a skirt hides.
        radii[region] =
            distances.size() < 4 ? unseen_radius * found.joints.trunk_length() : distances[distances.size() * 3 / 5];
    }
    return radii;
}

SkinRegions::SkinRegions(const Mesh& mesh, const FoundBody& found) : radii(usual_radii(found)) {
    const std::vector<Triangle> moving = moving_triangles(mesh);
    const Welding welding = weld(std::array{&mesh.positions}, moving);
    positions = gather(mesh.positions, welding.sources);
    triangles = welding.apply(moving);
    welded = welding.nearest_welded(mesh.positions);
    patches = make_patches(connected_graph(std::array{&positions}, triangles), positions, region_tuning.most_nodes);
    OrientedPoints points = patch_points(patches, positions, triangles);
    nodes = points.positions;
    DisjointSets pieces(count_of(positions));
    for (const auto& [a, b] : triangle_edges(triangles))
        pieces.join(a, b);
    const Eigen::VectorXd own_areas = vertex_areas(positions, triangles);
    areas.setZero(node_count());
    for (int vertex = 0; vertex < count_of(positions); ++vertex)
        areas[patches.of_vertex[vertex]] += own_areas[vertex];
    areas /= areas.sum();
    vertex_shells = triangles.empty() ? std::vector<int>(count_of(positions)) : pieces.labels();
    shell_groups = group_shells(*mesh.surface, welding, vertex_shells);
    for (const int seed : patches.seeds)

        shells.push_back(vertex_shells[seed]);

    const SurfaceQuery surface(positions, triangles);
    const double size = diagonal(positions);
    is_hidden.resize(node_count());
    if (!triangles.empty())
        parallel_for(node_count(), 256, [&](int node) {
            const Vec3 open = open_side(surface, nodes.col(node), size);
            is_hidden[node] = open.isZero() ? 1 : 0;
            points.normals.col(node) *= open.dot(points.normals.col(node)) < -0.3 ? -1 : 1;
        });
    normals = points.normals;
    probabilities = interpolate_regions(found, points);
    for (int node = 0; node < node_count(); ++node) {
        auto own = probabilities.col(node);
        if (is_hidden[node] != 0) // What a skirt or hair covers is the body.
            own.head(body_region_count).array() += own[index_of(SkinRegion::Skirt)] + own[index_of(SkinRegion::Hair)];
        for (int region = 0; region < body_region_count; ++region) {
            const double beyond =
                std::max(0.0, distance_to_region(found.joints, region, nodes.col(node)) / radii[region] - 1) /
                region_tuning.reach_in_radii;
            // A trunk and a head carry bags and hats, so they may reach far.
            own[region] = (own[region] + region_tuning.least_probability) /
                          static_cast<float>(1 + std::pow(beyond, region < 2 ? 1 : 3));
        }
        own /= own.sum();
    }
    for (int pass = 0; pass < region_tuning.smoothings; ++pass) {
        const Eigen::MatrixXf before = probabilities;
        for (int node = 0; node < node_count(); ++node) {
            for (const int other : patches.graph[node]) {
                if (shells[other] == shells[node] && (nodes.col(other) - nodes.col(node)).norm() < 0.03 * size)
                    probabilities.col(node) += before.col(other) / 3;
            }
            probabilities.col(node) /= probabilities.col(node).sum();
        }
    }
}

int SkinRegions::likeliest(int node) const {
    int region = 0;
    probabilities.col(node).maxCoeff(&region);
    return region;
}

Eigen::VectorXf SkinRegions::probabilities_at(int vertex) const {
    const auto& [nearby, shares] = patches.blends[welded[vertex]];
    Eigen::VectorXf sum = Eigen::VectorXf::Zero(skin_region_count);
    for (int k = 0; k < count_of(nearby); ++k)
        sum += shares[k] * probabilities.col(nearby[k]);
    return sum;
}

void centre_in_limbs(FoundBody& found) {
    constexpr int sectors = 8;
    const Eigen::MatrixXf probabilities = interpolate_regions(found, found.surface);
    const std::array<double, body_region_count> radii = usual_radii(found);
    for (const PlanChain& limb : found.joints.plan().limbs()) {
        for (const int along_limb : {limb_hinge, limb_end}) {
            const int region = first_region_of(limb) + along_limb;
            const int joint = limb.first_joint + along_limb;
            const Points& places = found.joints.places;
            const Vec3 above = (places.col(joint) - places.col(joint - 1)).normalized();
            const Vec3 below = (places.col(joint + 1) - places.col(joint)).normalized();
            const double radius = radii[region - 1];
            // A wrist or an ankle is measured a little way up, clear of the thumb or the heel.
            const bool is_end = along_limb == limb_end;
            const Vec3 axis = is_end ? above : (above + below).normalized();
            const Vec3 middle = places.col(joint) - (is_end ? radius : 0) * above;
            if (!is_end && above.dot(below) < 0.3)
                continue;
            const Vec3 u = axis.unitOrthogonal();
            const Vec3 v = axis.cross(u);
            Eigen::AlignedBox2d square;
            Eigen::AlignedBox2d diamond;
            unsigned seen = 0;
            for (int i = 0; i < count_of(found.surface.positions); ++i) {
                const Vec3 offset = found.surface.positions.col(i) - middle;
                if (std::abs(offset.dot(axis)) > 0.5 * radius || offset.norm() > 2.2 * radius ||
                    probabilities(region, i) + probabilities(region - 1, i) < 0.7F)
                    continue;
                const Vec2 flat(offset.dot(u), offset.dot(v));
                square.extend(flat);
                diamond.extend(Eigen::Rotation2Dd(std::numbers::pi / 4) * flat);
                const Vec3 normal = found.surface.normals.col(i);
                seen |= 1U << static_cast<unsigned>(
                                  sectors * (std::atan2(normal.dot(v), normal.dot(u)) / (2 * std::numbers::pi) + 1)) %
                                  sectors;
            }
            if (std::popcount(seen) < sectors / 2 || square.sizes().minCoeff() < 0.7 * radius)
                continue;
            const Vec2 shift = (square.center() + Eigen::Rotation2Dd(-std::numbers::pi / 4) * diamond.center()) / 2;
            found.joints.places.col(joint) +=
                std::min(1.0, (std::popcount(seen) + 1.0) / sectors) * (shift.x() * u + shift.y() * v);
        }
    }
}

} // namespace marrow
