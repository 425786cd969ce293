#include "core/scan/grafting.h"

#include "core/base/assertion.h"
#include "core/mesh/query/point_search.h"
#include "core/remesh/mesh_growth.h"
#include "core/remesh/rims.h"
#include "core/scan/cleaning.h"

#include <algorithm>

namespace marrow {
namespace {

/// Side by side, with the piece's vertices last.
Mesh with_piece_instead(const Mesh& mesh, const std::vector<bool>& removed, const Mesh& piece) {
    std::vector<int> face_at(mesh.vertex_count(), -1);
    for (int face = 0; face < mesh.surface->face_count(); ++face) {
        for (int corner = mesh.surface->face_starts[face]; corner < mesh.surface->face_starts[face + 1]; ++corner)
            face_at[mesh.surface->corners[corner]] = face;
    }
    std::vector<int> old = all_indices(mesh.vertex_count());
    std::erase_if(old, [&](int vertex) { return !removed[vertex] || face_at[vertex] < 0; });
    MARROW_ASSERT(!old.empty());
    const PointSearch search(gather(mesh.positions, old));
    MeshGrowth growth(mesh);
    for (const auto& point : piece.positions.colwise())
        growth.add_vertex(point, old[search.nearest(Vec3(point))]);
    std::vector<Triangle> triangles = piece.triangles();
    std::vector<int> donors;
    for (Triangle& triangle : triangles) {
        for (int& vertex : triangle)
            vertex += mesh.vertex_count();
        donors.push_back(face_at[growth.sources()[triangle[0]]]);
    }
    growth.add_patch(triangles, donors);
    Mesh grown = growth.finished();
    // Borrowed UVs show the right colours but are no place to bake on. One tile over, they are not taken for one.
    auto surface = std::make_shared<Surface>(*grown.surface);
    for (std::size_t corner = mesh.surface->uvs.size(); corner < surface->uvs.size(); ++corner)
        surface->uvs[corner].x() += 1;
    grown.surface = std::move(surface);
    std::vector<bool> kept = removed;
    kept.flip();
    kept.resize(grown.vertex_count(), true);
    return with_only(grown, kept);
}

/// Twice what it encloses, seen along the axis; zero if it is not near the centre.
double area_around(std::span<const Vec3> points, const Vec3& centre, const Vec3& axis) {
    double area = 0;
    for (int i = 0; i < count_of(points); ++i) {
        if ((points[i] - centre).norm() > axis.norm())
            return 0;
        area += axis.normalized().dot((points[i] - centre).cross(points[(i + 1) % points.size()] - centre));
    }
    return area;
}

/// For each point of a loop and the first again, how far round it lies, from 0 to 1.
std::vector<double> shares_around(std::span<const Vec3> points) {
    std::vector<double> shares{0};
    for (int i = 0; i < count_of(points); ++i)
        shares.push_back(shares.back() + (points[(i + 1) % points.size()] - points[i]).norm());
    for (double& share : shares)
        share /= shares.back();
    return shares;
}

/// Walks round both rims in step, with a triangle for each edge.
Mesh bridged(const Mesh& mesh, const HalfEdges& edges, const Rim& stump, Rim piece) {
    std::ranges::reverse(piece);
    const auto vertex = [&](const Rim& rim, int step) { return mesh.surface->corners[rim[step % rim.size()]]; };
    std::ranges::rotate(
        piece, std::ranges::min_element(piece, {}, [&](int edge) {
            return (mesh.positions.col(mesh.surface->corners[edge]) - mesh.positions.col(vertex(stump, 0))).norm();
        }));
    const std::vector<double> of_stump = shares_around(rim_points(mesh, stump));
    const std::vector<double> of_piece = shares_around(rim_points(mesh, piece));
    std::vector<Triangle> triangles;
    std::vector<int> donors;
    for (int i = 0, j = 0; i < count_of(stump) || j < count_of(piece);) {
        donors.push_back(edges.face[stump[i % stump.size()]]);
        if (j == count_of(piece) || (i < count_of(stump) && of_stump[i + 1] < of_piece[j + 1])) {
            triangles.push_back({vertex(stump, i + 1), vertex(stump, i), vertex(piece, j)});
            ++i;
        } else {
            triangles.push_back({vertex(piece, j), vertex(piece, j + 1), vertex(stump, i)});
            ++j;
        }
    }
    MeshGrowth growth(mesh);
    growth.add_patch(triangles, donors);
    return growth.finished();
}

} // namespace

std::optional<Mesh> with_graft(const Mesh& mesh, const std::vector<bool>& removed, const Mesh& piece,
                               const Vec3& centre, const Vec3& axis) {
    constexpr double like_girth = 0.4; // The least ratio of the two rims' areas. A smaller one is some other hole.
    Mesh both = with_piece_instead(mesh, removed, piece);
    const HalfEdges edges(both);
    std::array<Rim, 2> rims; // The stump's and the piece's.
    std::array<double, 2> areas{};
    for (const Rim& rim : find_rims(edges)) {
        const int side = both.surface->corners[rim[0]] < both.vertex_count() - piece.vertex_count() ? 0 : 1;
        if (const double area = area_around(rim_points(both, rim), centre, axis);
            std::abs(area) > std::abs(areas.at(side))) {
            areas.at(side) = area;
            rims.at(side) = rim;
        }
    }
    // They run opposite ways if the two are wound alike.
    if (const double ratio = -areas[0] / areas[1]; !(ratio > like_girth && ratio < 1 / like_girth))
        return std::nullopt;
    smooth_rims(both, edges, rims);
    return bridged(both, edges, rims[0], rims[1]);
}

} // namespace marrow
