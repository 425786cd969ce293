#include "core/mesh/correspondence.h"

#include <algorithm>

namespace marrow {
namespace {

double median_edge(const Points& positions, std::span<const Triangle> triangles) {
    std::vector<double> lengths;
    for (std::size_t i = 0; i < triangles.size(); i += 1 + triangles.size() / 1000)
        lengths.push_back((positions.col(triangles[i][0]) - positions.col(triangles[i][1])).norm());
    std::ranges::sort(lengths);
    return lengths.empty() ? 0 : lengths[lengths.size() / 2];
}

} // namespace

std::optional<Points> match_by_corner(const Mesh& mesh, const Mesh& other) {
    if (mesh.triangles().empty() || mesh.triangles().size() != other.triangles().size())
        return std::nullopt;
    Points matched = mesh.positions;
    // The polygons' corners match even where they were cut into triangles differently.
    if (mesh.surface->face_starts == other.surface->face_starts) {
        for (std::size_t corner = 0; corner < mesh.surface->corners.size(); ++corner)
            matched.col(mesh.surface->corners[corner]) = other.positions.col(other.surface->corners[corner]);
    } else {
        for (std::size_t corner = 0; corner < 3 * mesh.triangles().size(); ++corner)
            matched.col(mesh.triangles()[corner / 3][corner % 3]) =
                other.positions.col(other.triangles()[corner / 3][corner % 3]);
    }
    return matched;
}

bool keeps_edge_lengths(const Mesh& mesh, const Points& pose) {
    const double usual = median_edge(mesh.positions, mesh.triangles());
    const double edge = median_edge(pose, mesh.triangles());
    return usual == 0 || edge == 0 || (edge < 3 * usual && edge > usual / 3);
}

std::optional<Points> as_pose_of(const Mesh& mesh, const Mesh& other) {
    if (other.vertex_count() == mesh.vertex_count() && keeps_edge_lengths(mesh, other.positions))
        return other.positions;
    std::optional<Points> matched = match_by_corner(mesh, other);
    if (!matched)
        return std::nullopt;
    // In a mere reordering of faces, corners that share a vertex here would land apart there.
    const double tolerance = 1e-5 * diagonal(other.positions);
    for (std::size_t t = 0; t < mesh.triangles().size(); t += 1 + mesh.triangles().size() / 200) {
        const auto lands = [&](int vertex) {
            return (matched->col(mesh.triangles()[t][0]) - other.positions.col(vertex)).norm() <= tolerance;
        };
        if (std::ranges::none_of(other.triangles()[t], lands))
            return std::nullopt;
    }
    return matched;
}

} // namespace marrow
