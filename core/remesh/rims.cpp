#include "core/remesh/rims.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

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

} // namespace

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

std::vector<Vec3> rim_points(const Mesh& mesh, const Rim& rim) {
    std::vector<Vec3> points;
    for (const int edge : rim)
        points.emplace_back(mesh.positions.col(mesh.surface->corners[edge]));
    return points;
}

void smooth_rims(Mesh& mesh, const HalfEdges& edges, std::span<const Rim> rims) {
    constexpr int ragged_rim = 8; // Edges. Smoothing a shorter rim would only shrink it.
    std::map<int, Vec3> places;
    for (const Rim& rim : rims) {
        const int count = count_of(rim);
        if (count < ragged_rim)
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

} // namespace marrow
