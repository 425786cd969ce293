#include "core/remesh/half_edges.h"

#include <algorithm>
#include <numeric>

namespace marrow {
namespace {

/// Links the edges of one face that have a length, and lists them in `live` unless the face has collapsed.
void link_face(HalfEdges& edges, int first, int end, std::vector<int>& live) {
    const int start = count_of(live);
    for (int corner = first; corner < end; ++corner) {
        edges.next[corner] = corner + 1 < end ? corner + 1 : first;
        if (edges.vertex[corner] != edges.vertex[edges.next[corner]])
            live.push_back(corner);
    }
    if (count_of(live) - start < 3)
        live.resize(start);
    for (int i = start; i < count_of(live); ++i)
        edges.next[live[i]] = live[i + 1 < count_of(live) ? i + 1 : start];
}

void pair_twins(HalfEdges& edges, std::span<const int> live, int vertex_count) {
    const auto ends = [&](int edge) { return std::minmax(edges.vertex[edge], edges.vertex[edges.next[edge]]); };
    std::vector<int> starts(vertex_count + 1);
    for (const int edge : live)
        ++starts[ends(edge).first];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<std::pair<int, int>> fans(live.size()); // By their lower vertex: the higher one, and the edge.
    for (const int edge : live)
        fans[--starts[ends(edge).first]] = {ends(edge).second, edge};
    for (int vertex = 0; vertex < vertex_count; ++vertex) {
        const int end = starts[vertex + 1];
        std::sort(fans.begin() + starts[vertex], fans.begin() + end);
        int first = starts[vertex];
        while (first < end) {
            int last = first;
            while (last + 1 < end && fans[last + 1].first == fans[first].first)
                ++last;
            const int a = fans[first].second;
            const int b = fans[last].second;
            if (last == first + 1 && edges.vertex[a] != edges.vertex[b]) {
                edges.twin[a] = b;
                edges.twin[b] = a;
                edges.beyond[a] = edges.face[b];
                edges.beyond[b] = edges.face[a];
            }
            first = last + 1;
        }
    }
}

} // namespace

HalfEdges::HalfEdges(const Mesh& mesh) {
    const Surface& surface = *mesh.surface;
    const Welding welding = weld(std::array{&mesh.positions});
    vertex.reserve(surface.corners.size());
    for (const int corner : surface.corners)
        vertex.push_back(welding.of_vertex[corner]);
    face.resize(vertex.size());
    next.resize(vertex.size());
    twin.assign(vertex.size(), -1);
    beyond = twin;
    centres.resize(surface.face_count());
    areas.resize(surface.face_count());

    std::vector<int> live;
    live.reserve(vertex.size());
    std::vector<Vec3> vertex_normals(welding.count(), Vec3::Zero());
    const auto at = [&](int corner) { return mesh.positions.col(surface.corners[corner]); };
    for (int f = 0; f < surface.face_count(); ++f) {
        const int first = surface.face_starts[f];
        const int end = surface.face_starts[f + 1];
        link_face(*this, first, end, live);
        Vec3 area = Vec3::Zero();
        for (int corner = first + 1; corner + 1 < end; ++corner)
            area += (at(corner) - at(first)).cross(at(corner + 1) - at(first)) / 2;
        Vec3 sum = Vec3::Zero();
        for (int corner = first; corner < end; ++corner) {
            face[corner] = f;
            sum += at(corner);
            vertex_normals[vertex[corner]] += area;
        }
        centres[f] = sum / (end - first);
        areas[f] = area.norm();
    }
    pair_twins(*this, live, welding.count());

    for (Vec3& normal : vertex_normals)
        normal.normalize();
    normals.assign(surface.face_count(), Vec3::Zero());
    for (int corner = 0; corner < count_of(vertex); ++corner)
        normals[face[corner]] += vertex_normals[vertex[corner]];
    for (Vec3& normal : normals)
        normal.normalize();
}

} // namespace marrow
