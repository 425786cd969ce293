#include "core/predict/extraction.h"

#include "core/base/assertion.h"
#include "core/base/tree.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/predict/joint_finder.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

/// Lengths are in cells.
struct ExtractionTuning {
    double length_cost = 0.2;        ///< For each cell of a link, so that the shorter of two certain ones wins.
    double outside_cost = 25;        ///< For each cell outside the shape: more than the least probability costs.
    double outside_margin = 0.2;     ///< How far out that begins, as thin parts have no cell within them.
    double least_probability = 1e-4; ///< It keeps the logarithm finite.
    double empty_weight = 1e-9;      ///< Of a cell outside the shape, so that there is always a centroid.
    int symmetry_probes = 2000;
    double symmetry_tolerance = 0.6; ///< A probe misses if its reflection's signed distance differs by more.
    double most_misses = 0.04;       ///< Of the probes, which allows for a small prop on one side.
    double axis_cosine = 0.998;      ///< A plane's normal within 3.6° of an axis is taken for that axis.
    double most_tilt = 0.3;          ///< Of that normal's Y: a plane of symmetry is upright, within 17°.
    float least_ridge = 0.55F;       ///< How much blurring must raise the signed distance for a cell to be medial.
};

constexpr ExtractionTuning extraction_tuning;

/// The negative log of the bone probability p, summed along the segment (Xu 2019, section 4):
///     cost = ∫ (length_cost + outside · outside_cost - log p) ds
double link_cost(const Probabilities& probabilities, const Volume& volume, const Vec3& from, const Vec3& to) {
    const double cells = (to - from).norm() / volume.grid.spacing;
    const int steps = 2 + static_cast<int>(cells);
    double cost = 0;
    for (int step = 0; step < steps; ++step) {
        const Vec3 point = from + (step + 0.5) / steps * (to - from);
        const double outside =
            std::clamp(sample(volume.grid, volume.distance, point) - extraction_tuning.outside_margin, 0.0, 1.0);
        cost += extraction_tuning.length_cost + outside * extraction_tuning.outside_cost -
                std::log(sample(volume.grid, probabilities.bones, point) + extraction_tuning.least_probability);
    }
    return cost * cells / steps;
}

Vec3 centroid(const Volume& volume) {
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    for (int cell = 0; cell < volume.grid.count(); ++cell)
        sum += (volume.distance[cell] < 1 ? 1 : extraction_tuning.empty_weight) *
               volume.grid.centre_of(cell).homogeneous();
    return sum.hnormalized();
}

/// Prim's algorithm on one side and the centre line; the other side is then copied.
std::vector<int> grow_tree(const Probabilities& probabilities, const Volume& volume, std::span<const FoundJoint> joints,
                           int root) {
    const int count = count_of(joints);
    std::vector<int> parents(count, -1);
    std::vector<double> costs(count, std::numeric_limits<double>::infinity());
    std::vector<int> waiting = all_indices(count);
    std::erase_if(waiting, [&](int joint) { return joint == root || joints[joint].is_reflection; });
    for (int latest = root; !waiting.empty();) {
        for (const int joint : waiting) {
            // A central joint cannot hang from one side.
            if (joints[joint].twin == joint && joints[latest].twin != latest)
                continue;
            if (const double cost = link_cost(probabilities, volume, joints[latest].place, joints[joint].place);
                cost < costs[joint]) {
                costs[joint] = cost;
                parents[joint] = latest;
            }
        }
        latest = std::ranges::min(waiting, {}, [&](int joint) { return costs[joint]; });
        std::erase(waiting, latest);
    }
    for (int joint = 0; joint < count; ++joint) {
        if (joints[joint].is_reflection)
            parents[joint] = joints[parents[joints[joint].twin]].twin;
    }
    return parents;
}

} // namespace

std::optional<Plane> find_volume_symmetry(const Mesh& mesh, const Volume& volume) {
    const Points probes = sample_surface(mesh.positions, mesh.triangles(), extraction_tuning.symmetry_probes);
    std::optional<Plane> best;
    double fewest = extraction_tuning.most_misses * count_of(probes);
    for (const auto& [plane, mismatch] : mirror_planes(mesh.positions, mesh.triangles())) {
        // Squared up if it nearly is, as the search is only as fine as its samples.
        Plane candidate = plane;
        if (int axis = 0; plane.normal.cwiseAbs().maxCoeff(&axis) > extraction_tuning.axis_cosine)
            candidate = {Vec3::Unit(axis), bounds(mesh.positions).center()[axis]};
        double misses = 0;
        for (const auto& probe : probes.colwise()) {
            const double own = sample(volume.grid, volume.distance, probe);
            misses += std::abs(sample(volume.grid, volume.distance, candidate.reflect(probe)) - own) >
                              extraction_tuning.symmetry_tolerance
                          ? 1
                          : 0;
        }
        if (misses < fewest && std::abs(candidate.normal.y()) < extraction_tuning.most_tilt) {
            fewest = misses;
            best = candidate;
        }
    }
    return best;
}

void symmetrise(Probabilities& probabilities, const Plane& plane) {
    const Grid& grid = probabilities.grid;
    MARROW_ASSERT(count_of(probabilities.joints) == grid.count() && count_of(probabilities.bones) == grid.count());
    for (Field* field : {&probabilities.joints, &probabilities.bones}) {
        const Field before = *field;
        for (int cell = 0; cell < grid.count(); ++cell)
            (*field)[cell] = (before[cell] + sample(grid, before, plane.reflect(grid.centre_of(cell)))) / 2;
    }
}

Skeleton extract_skeleton(const Probabilities& probabilities, const Volume& volume, double detail,
                          const std::optional<Plane>& plane) {
    MARROW_ASSERT(count_of(probabilities.bones) == volume.grid.count());
    std::vector<FoundJoint> joints = find_joints(probabilities, volume, detail, plane);
    const Vec3 middle = centroid(volume);
    std::vector<int> roots = all_indices(count_of(joints));
    std::erase_if(roots, [&](int joint) { return plane && joints[joint].twin != joint; });
    if (roots.empty()) {
        roots.push_back(count_of(joints));
        joints.push_back({(middle + plane->reflect(middle)) / 2, count_of(joints)});
    }
    const int root = std::ranges::min(roots, {}, [&](int joint) { return (joints[joint].place - middle).norm(); });
    const std::vector<int> parents = grow_tree(probabilities, volume, joints, root);

    const std::vector<int> order = parents_first(parents);
    const auto new_index = [&](int joint) {
        return joint < 0 ? -1 : static_cast<int>(std::ranges::find(order, joint) - order.begin());
    };
    Skeleton skeleton;
    for (const int joint : order)
        skeleton.push_back({.parent = new_index(parents[joint]),
                            .joint = joints[joint].place,
                            .id = count_of(skeleton),
                            .twin = new_index(joints[joint].twin)});
    return skeleton;
}

Probabilities medial_probabilities(const Volume& volume) {
    const Field smooth = blurred(volume.grid, volume.distance, 2);
    Field ridges(volume.grid.count());
    for (int cell = 0; cell < volume.grid.count(); ++cell)
        ridges[cell] =
            volume.distance[cell] < 0
                ? std::clamp(smooth[cell] - volume.distance[cell] - extraction_tuning.least_ridge, 0.0F, 1.0F)
                : 0;
    return {volume.grid, ridges, ridges};
}

} // namespace marrow
