#include "core/remesh/holes.h"

#include "core/base/disjoint_sets.h"
#include "core/mesh/graph.h"
#include "core/remesh/cap.h"
#include "core/remesh/half_edges.h"
#include "core/remesh/mesh_growth.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

struct HoleTuning {
    double widest = 0.1; ///< A cap's area, as a part of its shell's. More would make up a side that nobody saw.
    double plug = 0.5;   ///< In caps: so much of other shells in an opening fills it.
    int ragged_rim = 8;  ///< Edges. Smoothing a shorter rim would only shrink it.
    int smoothings = 2;  ///< Enough for spikes of one triangle.
};

constexpr HoleTuning hole_tuning;

/// Half-edges, head to tail, that pass no vertex twice.
using Rim = std::vector<int>;

/// The half-edges that are alone between their two vertices, by the vertex that they start at.
std::multimap<int, int> lone_edges(const HalfEdges& edges) {
    std::map<Edge, std::vector<int>> untwinned;
    for (int edge = 0; edge < count_of(edges.twin); ++edge) {
        const Edge ends = std::minmax(edges.vertex[edge], edges.vertex[edges.next[edge]]);
        if (edges.twin[edge] < 0 && ends.first != ends.second && edges.areas[edges.face[edge]] > 0)
            untwinned[ends].push_back(edge);
    }
    std::multimap<int, int> lone;
    for (const auto& [ends, own] : untwinned) {
        if (own.size() == 1)
            lone.emplace(edges.vertex[own[0]], own[0]);
    }
    return lone;
}

std::vector<Rim> find_rims(const HalfEdges& edges) {
    std::vector<Rim> rims;
    for (std::multimap<int, int> lone = lone_edges(edges); !lone.empty();) {
        Rim path;
        std::map<int, int> step_at; // For each vertex on the path.
        for (auto onward = lone.begin(); onward != lone.end();) {
            step_at[onward->first] = count_of(path);
            path.push_back(onward->second);
            lone.erase(onward);
            const int reached = edges.vertex[edges.next[path.back()]];
            if (const auto earlier = step_at.find(reached); earlier != step_at.end()) {
                const Rim& rim = rims.emplace_back(path.begin() + earlier->second, path.end());
                path.resize(earlier->second);
                for (const int edge : rim)
                    step_at.erase(edges.vertex[edge]);
            }
            onward = lone.find(reached);
        }
    }
    return rims;
}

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

std::vector<Vec3> rim_points(const Mesh& mesh, const Rim& rim) {
    std::vector<Vec3> points;
    for (const int edge : rim)
        points.emplace_back(mesh.positions.col(mesh.surface->corners[edge]));
    return points;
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

/// Each point p goes to (before + 2 p + after) / 4, and so do its copies along a UV seam.
void smooth_rims(Mesh& mesh, const HalfEdges& edges, std::span<const Rim> rims) {
    std::map<int, Vec3> places;
    for (const Rim& rim : rims) {
        const int count = count_of(rim);
        if (count < hole_tuning.ragged_rim)
            continue;
        const std::vector<Vec3> points = rim_points(mesh, rim);
        for (int i = 0; i < count; ++i)
            places[edges.vertex[rim[i]]] =
                (points[(i + count - 1) % count] + 2 * points[i] + points[(i + 1) % count]) / 4;
    }
    for (int corner = 0; corner < count_of(edges.vertex); ++corner) {
        if (const auto place = places.find(edges.vertex[corner]); place != places.end())
            mesh.positions.col(mesh.surface->corners[corner]) = place->second;
    }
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
