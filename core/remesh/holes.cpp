#include "core/remesh/holes.h"

#include "core/base/disjoint_sets.h"
#include "core/mesh/graph.h"
#include "core/remesh/cap.h"
#include "core/remesh/mesh_growth.h"
#include "core/remesh/rims.h"

#include <algorithm>

namespace marrow {
namespace {

struct HoleTuning {
    double widest = 0.1; ///< A cap's area, as a part of its shell's. More would make up a side that nobody saw.
    double plug = 0.5;   ///< In caps: so much of other shells in an opening fills it.
    int smoothings = 2;  ///< Enough for spikes of one triangle.
};

constexpr HoleTuning hole_tuning;

/// For each face.
std::vector<bool> of_largest_shell(const HalfEdges& edges) {
    DisjointSets shells(1 + std::ranges::max(edges.vertex));
    for (int edge = 0; edge < count_of(edges.vertex); ++edge)
        shells.join(edges.vertex[edge], edges.vertex[edges.next[edge]]);
    std::vector<int> shell_of(edges.areas.size());
    for (int edge = 0; edge < count_of(edges.vertex); ++edge)
        shell_of[edges.face[edge]] = shells.find(edges.vertex[edge]);
    std::vector<double> areas(1 + std::ranges::max(shell_of));
    for (int face = 0; face < count_of(shell_of); ++face)
        areas[shell_of[face]] += edges.areas[face];
    const auto largest = std::ranges::max_element(areas) - areas.begin();
    std::vector<bool> is_own;
    for (const int shell : shell_of)
        is_own.push_back(shell == largest);
    return is_own;
}

std::vector<Rim> holes_among(std::vector<Rim> rims, const Mesh& mesh, const HalfEdges& edges) {
    const std::vector<bool> is_own = of_largest_shell(edges);
    std::vector<int> others;
    double own_area = 0;
    for (int face = 0; face < count_of(is_own); ++face) {
        own_area += is_own[face] ? edges.areas[face] : 0;
        if (!is_own[face])
            others.push_back(face);
    }
    std::erase_if(rims, [&](const Rim& rim) {
        if (!is_own[edges.face[rim[0]]])
            return true;
        const std::vector<Vec3> points = rim_points(mesh, rim);
        Box box;
        for (const Vec3& point : points)
            box.extend(point);
        double fan_area = 0;
        for (int i = 0; i < count_of(points); ++i)
            fan_area += (points[i] - box.center()).cross(points[(i + 1) % points.size()] - box.center()).norm() / 2;
        double plug_area = 0;
        for (const int face : others)
            plug_area += (edges.centres[face] - box.center()).norm() < box.diagonal().norm() ? edges.areas[face] : 0;
        return fan_area > hole_tuning.widest * own_area || plug_area > hole_tuning.plug * fan_area;
    });
    return rims;
}

void close_hole(MeshGrowth& growth, const Mesh& mesh, const HalfEdges& edges, const Rim& rim) {
    const Cap cap = span_rim(rim_points(mesh, rim));
    std::vector<int> vertices;
    std::vector<int> faces; // The one beside each point, whose colour it takes.
    const std::vector<int> steps = all_indices(count_of(rim));
    for (const Vec3& point : cap.points) {
        const int index = count_of(vertices);
        const bool is_on_rim = index < count_of(rim);
        const int edge =
            rim[is_on_rim ? index
                          : std::ranges::min(steps, {}, [&](int i) { return (cap.points[i] - point).squaredNorm(); })];
        vertices.push_back(is_on_rim ? growth.vertex_at(edge) : growth.add_vertex(point, growth.vertex_at(edge)));
        faces.push_back(edges.face[edge]);
    }
    std::vector<Triangle> triangles;
    std::vector<int> donors;
    for (const auto& [a, b, c] : cap.triangles) { // The rim runs as the mesh's own edges do.
        triangles.push_back({vertices[a], vertices[c], vertices[b]});
        donors.push_back(faces[a]);
    }
    growth.add_patch(triangles, donors);
}

} // namespace

Mesh with_holes_closed(const Mesh& scan) {
    if (scan.triangles().empty())
        return scan;
    const HalfEdges edges(scan);
    const std::vector<Rim> holes = holes_among(find_rims(edges), scan, edges);
    if (holes.empty())
        return scan;
    Mesh smoothed = scan;
    for (int round = 0; round < hole_tuning.smoothings; ++round)
        smooth_rims(smoothed, edges, holes);
    MeshGrowth growth(smoothed);
    for (const Rim& rim : holes)
        close_hole(growth, smoothed, edges, rim);
    return growth.finished();
}

} // namespace marrow
