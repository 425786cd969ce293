#include "core/mesh/weld.h"

#include "core/base/progress.h"
#include "core/mesh/query/point_search.h"

#include <algorithm>
#include <cstdint>

namespace marrow {
namespace {

constexpr int bits_per_axis = 10;

/// Puts two zero bits after each of ten bits.
std::uint32_t spread(std::uint32_t bits) {
    bits = (bits | bits << 16U) & 0x030000FFU;
    bits = (bits | bits << 8U) & 0x0300F00FU;
    bits = (bits | bits << 4U) & 0x030C30C3U;
    return (bits | bits << 2U) & 0x09249249U;
}

std::uint32_t morton_code(const Vec3& point, const Box& box) {
    const double side = box.sizes().maxCoeff();
    if (!(side > 0))
        return 0;
    std::uint32_t code = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const double cell = (point[axis] - box.min()[axis]) / side * ((1 << bits_per_axis) - 1);
        code = code << 1U | spread(static_cast<std::uint32_t>(cell));
    }
    return code;
}

/// Negative, zero or positive as vertex a comes before, with or after b.
int compare(std::span<const Points* const> poses, int a, int b) {
    for (const Points* pose : poses) {
        for (int axis = 0; axis < 3; ++axis) {
            if ((*pose)(axis, a) != (*pose)(axis, b))
                return (*pose)(axis, a) < (*pose)(axis, b) ? -1 : 1;
        }
    }
    return 0;
}

} // namespace

Welding Welding::in_file_order() const {
    Welding result{of_vertex, sources};
    std::ranges::sort(result.sources);
    std::vector<int> renumbered(sources.size());
    for (int welded = 0; welded < count(); ++welded)
        renumbered[of_vertex[result.sources[welded]]] = welded;
    for (int& welded : result.of_vertex)
        welded = welded < 0 ? -1 : renumbered[welded];
    return result;
}

std::vector<Triangle> Welding::apply(std::span<const Triangle> triangles) const {
    std::vector<Triangle> result;
    result.reserve(triangles.size());
    for (const Triangle& t : triangles) {
        const Triangle welded{of_vertex[t[0]], of_vertex[t[1]], of_vertex[t[2]]};
        if (welded[0] != welded[1] && welded[1] != welded[2] && welded[2] != welded[0])
            result.push_back(welded);
    }
    return result;
}

Mesh Welding::apply(const Mesh& mesh) const {
    auto surface = std::make_shared<Surface>();
    std::vector<int> vertices;
    for (int face = 0; face < mesh.surface->face_count(); ++face) {
        vertices.clear();
        for (int corner = mesh.surface->face_starts[face]; corner < mesh.surface->face_starts[face + 1]; ++corner)
            vertices.push_back(of_vertex[mesh.surface->corners[corner]]);
        vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
        if (vertices.front() == vertices.back())
            vertices.pop_back();
        if (vertices.size() >= 3)
            surface->add_face(vertices);
    }
    surface->triangles = apply(mesh.triangles());
    return {gather(mesh.positions, sources), std::move(surface)};
}

std::vector<int> Welding::nearest_welded(const Points& pose) const {
    std::vector<int> nearest = of_vertex;
    if (std::ranges::find(nearest, -1) != nearest.end()) {
        const PointSearch search(gather(pose, sources));
        for (int vertex = 0; vertex < count_of(nearest); ++vertex) {
            if (nearest[vertex] < 0)
                nearest[vertex] = search.nearest(pose.col(vertex));
        }
    }
    return nearest;
}

Welding weld(std::span<const Points* const> poses, std::span<const Triangle> used_by) {
    const Points& first = *poses.front();
    std::vector<bool> used(first.cols(), used_by.empty());
    for (const Triangle& triangle : used_by) {
        for (const int vertex : triangle)
            used[vertex] = true;
    }
    std::vector<std::pair<std::uint32_t, int>> keyed;
    Box box;
    for (int vertex = 0; vertex < count_of(first); ++vertex) {
        if (used[vertex]) {
            keyed.emplace_back(0, vertex);
            box.extend(first.col(vertex));
        }
    }
    for (auto& [code, vertex] : keyed)
        code = morton_code(first.col(vertex), box);
    std::ranges::stable_sort(keyed, [&](const auto& a, const auto& b) {
        return a.first != b.first ? a.first < b.first : compare(poses, a.second, b.second) < 0;
    });
    poll_cancellation();

    Welding welding{std::vector<int>(first.cols(), -1), {}};
    for (const auto& [code, vertex] : keyed) {
        if (welding.sources.empty() || compare(poses, welding.sources.back(), vertex) != 0)
            welding.sources.push_back(vertex);
        welding.of_vertex[vertex] = welding.count() - 1;
    }
    return welding;
}

} // namespace marrow
