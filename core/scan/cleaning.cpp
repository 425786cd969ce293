#include "core/scan/cleaning.h"

#include "core/base/assertion.h"
#include "core/base/disjoint_sets.h"
#include "core/base/progress.h"
#include "core/mesh/graph.h"
#include "core/mesh/weld.h"

#include <random>
#include <unordered_map>
#include <utility>

namespace marrow {
namespace {

/// Lengths are parts of the scan's size.
struct CleaningTuning {
    int floor_trials = 600;
    double floor_thickness = 0.004; ///< To either side, for a scanner's noise.
    double least_floor = 0.05;      ///< Of the points. Two soles are less.
    double most_floor = 0.8;        ///< Of the points. A plane with more is a flat object, not the floor under one.
    double below_floor = 0.01;      ///< The largest part of the points that may lie beneath it, as specks.
    double speck_gap = 0.012;       ///< What comes this near is attached, as a button or an eye is.
    double largest_speck = 0.03;    ///< Of the largest piece's vertices.
};

constexpr CleaningTuning cleaning_tuning;

/// A few thousand vertices, each as likely as its area.
std::vector<int> even_sample(const Mesh& mesh) {
    constexpr int count = 3000;
    const Eigen::VectorXd areas = vertex_areas(mesh.positions, mesh.triangles());
    const double step = areas.sum() / count;
    std::vector<int> sample;
    double sum = 0;
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        for (sum += areas[vertex]; step > 0 && sum > step; sum -= step)
            sample.push_back(vertex);
    }
    return sample;
}

/// The diagonal of the box from the first to the 99th percentile along each axis.
double robust_size(const Points& points) {
    Vec3 extent;
    for (int axis = 0; axis < 3; ++axis) {
        Eigen::VectorXd along = points.row(axis);
        std::sort(along.begin(), along.end());
        extent[axis] = along[along.size() - 1 - along.size() / 100] - along[along.size() / 100];
    }
    return extent.norm();
}

/// A plane with many points in it and the rest above, by RANSAC (Fischler and Bolles 1981). The flat side of a solid is
/// none: it faces away from the rest.
std::optional<Plane> find_floor(const Points& points, const Points& normals, double thickness) {
    std::mt19937 random;
    const auto random_point = [&]() -> Vec3 { return points.col(static_cast<int>(random() % points.cols())); };
    std::optional<Plane> best;
    double most_inliers = cleaning_tuning.least_floor * count_of(points);
    for (int trial = 0; trial < cleaning_tuning.floor_trials; ++trial) {
        const auto seed = static_cast<int>(random() % points.cols());
        std::array<Vec3, 2> others;
        for (Vec3& other : others) { // The nearest of a few, as points of a floor lie together.
            const std::array tried{random_point(), random_point(), random_point(),
                                   random_point(), random_point(), random_point()};
            other = std::ranges::min(tried, {}, [&](const Vec3& p) { return (p - points.col(seed)).squaredNorm(); });
        }
        Vec3 up = (others[0] - points.col(seed)).cross(others[1] - points.col(seed)).normalized();
        up *= up.dot(points.rowwise().mean() - points.col(seed)) < 0 ? -1 : 1;
        const Eigen::ArrayXd heights = (points.transpose() * up).array() - up.dot(points.col(seed));
        const Eigen::VectorXd inliers = (heights.abs() < thickness).cast<double>();
        if (!up.isZero() && inliers.sum() > most_inliers && inliers.mean() < cleaning_tuning.most_floor &&
            up.dot(normals * inliers) >= 0 &&
            (heights < -thickness).cast<double>().mean() < cleaning_tuning.below_floor) {
            most_inliers = inliers.sum();
            best = Plane{up, up.dot(points * inliers) / most_inliers};
        }
    }
    return best;
}

/// Unmarks the small pieces. Vertices are of one piece if an edge joins them, or their cells of side `gap` touch.
void drop_specks(const Mesh& scan, double gap, std::vector<bool>& kept) {
    DisjointSets pieces(scan.vertex_count());
    for (const auto& [a, b] : triangle_edges(scan.triangles())) {
        if (kept[a] && kept[b])
            pieces.join(a, b);
    }
    constexpr std::int64_t side = 1 << 20;
    const Vec3 corner = scan.positions.rowwise().minCoeff();
    std::unordered_map<std::int64_t, int> cells;
    for (int vertex = 0; vertex < scan.vertex_count(); ++vertex) {
        const auto cell = ((scan.positions.col(vertex) - corner) / gap).cwiseMin(side - 2).cast<std::int64_t>().eval();
        if (kept[vertex])
            pieces.join(vertex, cells.emplace((cell.x() * side + cell.y()) * side + cell.z(), vertex).first->second);
    }
    for (const auto& [cell, vertex] : cells) {
        for (int offset = 0; offset < 13; ++offset) { // Half of the 26 around it; the others see this one.
            const auto other =
                cells.find(cell + ((offset / 9 - 1) * side + offset / 3 % 3 - 1) * side + offset % 3 - 1);
            if (other != cells.end())
                pieces.join(vertex, other->second);
        }
    }
    std::vector<int> sizes(kept.size());
    for (int vertex = 0; vertex < scan.vertex_count(); ++vertex)
        sizes[pieces.find(vertex)] += kept[vertex] ? 1 : 0;
    const double least = cleaning_tuning.largest_speck * std::ranges::max(sizes);
    for (int vertex = 0; vertex < scan.vertex_count(); ++vertex)
        kept[vertex] = kept[vertex] && sizes[pieces.find(vertex)] > least;
}

/// The values at `indices`, if there are any values.
template <class Value>
void pick(std::vector<Value>& values, const std::vector<int>& indices) {
    if (values.empty())
        return;
    std::vector<Value> picked;
    for (const int index : indices)
        picked.push_back(values[index]);
    values = std::move(picked);
}

} // namespace

std::vector<bool> character_vertices(const Mesh& scan) {
    std::vector<bool> kept(scan.vertex_count(), true);
    const std::vector<int> sample = even_sample(scan);
    const double size = sample.empty() ? 0 : robust_size(gather(scan.positions, sample));
    if (!(size > 0))
        return kept;
    const double thickness = cleaning_tuning.floor_thickness * size;
    const Points normals = gather(area_vectors(scan.positions, scan.triangles()), sample);
    if (const auto floor = find_floor(gather(scan.positions, sample), normals, thickness)) {
        for (int vertex = 0; vertex < scan.vertex_count(); ++vertex)
            kept[vertex] = floor->height(scan.positions.col(vertex)) > thickness;
    }
    poll_cancellation();
    const double sparse_gap = 2 / std::sqrt(scan.vertex_count()); // So that a sparse point cloud holds together.
    drop_specks(scan, size * std::max(cleaning_tuning.speck_gap, sparse_gap), kept);
    return kept;
}

Mesh with_only(const Mesh& mesh, const std::vector<bool>& kept) {
    MARROW_ASSERT(count_of(kept) == mesh.vertex_count());
    if (std::ranges::count(kept, false) == 0)
        return mesh;
    std::vector<int> vertices;
    std::vector<int> renumbered(kept.size());
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        renumbered[vertex] = count_of(vertices);
        if (kept[vertex])
            vertices.push_back(vertex);
    }
    const Surface& whole = *mesh.surface;
    Surface part = whole;
    part.face_starts = {0};
    std::vector<int> faces;
    std::vector<int> corners;
    for (int face = 0; face < whole.face_count(); ++face) {
        if (!std::ranges::all_of(std::span(whole.corners).subspan(whole.face_starts[face], whole.face_size(face)),
                                 [&](int vertex) { return kept[vertex]; }))
            continue;
        faces.push_back(face);
        for (int corner = whole.face_starts[face]; corner < whole.face_starts[face + 1]; ++corner)
            corners.push_back(corner);
        part.face_starts.push_back(count_of(corners));
    }
    pick(part.corners, corners);
    for (int& vertex : part.corners)
        vertex = renumbered[vertex];
    pick(part.uvs, corners);
    for (Uvs& uvs : part.more_uvs)
        pick(uvs, corners);
    pick(part.colours, vertices);
    pick(part.face_materials, faces);
    pick(part.face_parts, faces);
    part.triangles.clear();
    part.triangle_corners.clear();
    Mesh result = make_mesh(gather(mesh.positions, vertices), std::move(part));
    pick(result.normals = mesh.normals, corners);
    pick(result.tangents = mesh.tangents, corners);
    return result;
}

SurfaceFlaws find_flaws(const Mesh& mesh) {
    const Welding welding = weld(std::array{&mesh.positions}, mesh.triangles());
    const std::vector<Triangle> triangles = welding.apply(mesh.triangles());
    std::vector<Edge> edges;
    for (const Triangle& triangle : triangles) {
        for (int corner = 0; corner < 3; ++corner)
            edges.emplace_back(std::minmax(triangle[corner], triangle[(corner + 1) % 3]));
    }
    std::ranges::sort(edges);
    DisjointSets shells(welding.count());
    DisjointSets rims(welding.count());
    // Euler's formula, with each hole closed by one face: V - E + F = 2 (shells - genus).
    int euler = welding.count() + count_of(triangles);
    int shell_count = welding.count();
    SurfaceFlaws flaws;
    for (auto edge = edges.begin(); edge != edges.end(); --euler) {
        const auto [a, b] = *edge;
        const auto next = std::find_if(edge, edges.end(), [&](const Edge& other) { return other != *edge; });
        shell_count -= shells.join(a, b) ? 1 : 0;
        if (next - std::exchange(edge, next) == 1) {
            flaws.boundary_length +=
                (mesh.positions.col(welding.sources[a]) - mesh.positions.col(welding.sources[b])).norm();
            euler += rims.join(a, b) ? 0 : 1;
        }
    }
    flaws.boundary_length /= diagonal(mesh.positions);
    flaws.genus = std::max(0, shell_count - euler / 2);
    return flaws;
}

} // namespace marrow
