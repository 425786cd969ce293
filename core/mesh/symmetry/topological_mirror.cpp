#include "core/mesh/symmetry/topological_mirror.h"

#include "core/base/progress.h"

#include <OpenMesh/Core/Mesh/PolyConnectivity.hh>
#include <OpenMesh/Core/System/omstream.hh>

#include <algorithm>
#include <map>

namespace marrow {
namespace {

using Halfedge = OpenMesh::HalfedgeHandle;
using Vertex = OpenMesh::VertexHandle;

/// Walks the mesh from one halfedge and, the other way round, from another, pairing the vertices that it meets.
class MirrorWalk {
public:
    MirrorWalk(const OpenMesh::PolyConnectivity& mesh, const Points& positions)
        : mesh_(mesh), positions_(positions), twins_(mesh.n_vertices(), -1), images_(mesh.n_halfedges()) {}

    const std::vector<int>& twins() const { return twins_; }

    /// How much the paired edges differ in length, as a part of their length; infinite unless the walk closes up
    /// into a reflection of the whole mesh with less mismatch than `limit`.
    double walk(Halfedge start, Halfedge image, double limit) {
        forget();
        double difference = 0;
        double length = 0;
        bool consistent = pair(start, image);
        for (std::size_t next = 0; consistent && next < visited_.size(); ++next) {
            const Halfedge own = visited_[next];
            const Halfedge other = images_[own.idx()];
            difference += std::abs(length_of(own) - length_of(other));
            length += length_of(own) + length_of(other);
            consistent = pair(mesh_.next_halfedge_handle(own), mesh_.prev_halfedge_handle(other)) &&
                         pair(mesh_.opposite_halfedge_handle(own), mesh_.opposite_halfedge_handle(other)) &&
                         (next < 500 || difference < (0.1 + 2 * limit) * length);
        }
        const auto returns = [&](int vertex) { return twins_[vertex] >= 0 && twins_[twins_[vertex]] == vertex; };
        const bool reflects = consistent && length > 0 && std::ranges::all_of(all_indices(count_of(twins_)), returns) &&
                              std::ranges::any_of(visited_, [&](Halfedge h) { return is_on_centre_line(h); });
        return reflects ? difference / length : std::numeric_limits<double>::infinity();
    }

private:
    bool is_on_centre_line(Halfedge h) const { return mesh_.edge_handle(h) == mesh_.edge_handle(images_[h.idx()]); }

    double length_of(Halfedge h) const {
        return (positions_.col(mesh_.to_vertex_handle(h).idx()) - positions_.col(mesh_.from_vertex_handle(h).idx()))
            .norm();
    }

    /// A reflection reverses a halfedge: the head of one goes to the tail of the other.
    bool pair(Halfedge own, Halfedge other) {
        if (images_[own.idx()].is_valid())
            return images_[own.idx()] == other;
        images_[own.idx()] = other;
        visited_.push_back(own);
        int& twin = twins_[mesh_.to_vertex_handle(own).idx()];
        const int wanted = mesh_.from_vertex_handle(other).idx();
        const bool agrees = twin < 0 || twin == wanted;
        twin = wanted;
        return agrees && mesh_.is_boundary(own) == mesh_.is_boundary(other);
    }

    void forget() {
        for (const Halfedge h : visited_) {
            images_[h.idx()].invalidate();
            twins_[mesh_.to_vertex_handle(h).idx()] = -1;
        }
        visited_.clear();
    }

    const OpenMesh::PolyConnectivity& mesh_;
    const Points& positions_;
    std::vector<int> twins_;
    std::vector<Halfedge> images_;
    std::vector<Halfedge> visited_;
};

/// False if the faces are no manifold.
bool connect(const Surface& surface, int vertex_count, OpenMesh::PolyConnectivity& mesh) {
    [[maybe_unused]] static const bool silenced = (omerr().disable(), true);
    for (int vertex = 0; vertex < vertex_count; ++vertex)
        mesh.new_vertex();
    std::vector<Vertex> corners;
    for (int face = 0; face < surface.face_count(); ++face) {
        poll_cancellation();
        corners.clear();
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
            if (std::ranges::find(corners, Vertex(surface.corners[corner])) != corners.end())
                return false;
            corners.emplace_back(surface.corners[corner]);
        }
        if (!mesh.add_face(corners).is_valid())
            return false;
    }
    return true;
}

} // namespace

std::vector<int> topological_mirror(const Points& positions, const Surface& surface) {
    OpenMesh::PolyConnectivity mesh;
    if (surface.face_count() == 0 || !connect(surface, count_of(positions), mesh))
        return {};
    // A vertex's twin has its valence, so the rarest valence leaves the fewest guesses.
    std::map<unsigned, std::vector<Vertex>> by_valence;
    for (const Vertex vertex : mesh.vertices())
        by_valence[mesh.valence(vertex)].push_back(vertex);
    if (by_valence.contains(0))
        return {};
    const std::vector<Vertex>& rare =
        std::ranges::min_element(by_valence, {}, [](const auto& entry) { return entry.second.size(); })->second;
    constexpr std::size_t most_guesses = 2000;
    if (rare.size() > most_guesses)
        return {};

    MirrorWalk walk(mesh, positions);
    std::vector<int> best;
    double least = 0.1;
    for (const Vertex guess : rare) {
        poll_cancellation();
        for (const Halfedge incoming : mesh.vih_range(guess)) {
            if (const double mismatch = walk.walk(mesh.halfedge_handle(rare.front()), incoming, least);
                mismatch < least) {
                least = mismatch;
                best = walk.twins();
            }
        }
    }
    return best;
}

} // namespace marrow
