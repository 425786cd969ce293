#include "core/bake/wedges.h"

#include "core/base/disjoint_sets.h"
#include "core/mesh/query/point_search.h"

#include <map>
#include <optional>
#include <utility>

namespace marrow {
namespace {

class UvIslands {
public:
    UvIslands(const Mesh& mesh, const Welding& welding) : mesh_(mesh), welding_(welding), at_vertex_(welding.count()) {
        const Wedges wedges = find_wedges(*mesh.surface, welding, true);
        DisjointSets sets(count_of(wedges.firsts));
        for (const auto& [a, b, c] : wedges.triangles_of(*mesh.surface)) {
            sets.join(a, b);
            sets.join(a, c);
        }
        const std::vector<int> labels = sets.labels();
        islands_.resize(label_count(labels));
        for (int wedge = 0; wedge < count_of(labels); ++wedge) {
            const auto [corner, face] = wedges.firsts[wedge];
            islands_[labels[wedge]].corners.push_back(corner);
            at_vertex_[welded(corner)].emplace(labels[wedge], corner);
        }
    }

    /// Of the islands at its corners, it takes the one that lies nearest to all three.
    Triangle within_one(const Triangle& corners) {
        Triangle best = corners;
        double least = std::numeric_limits<double>::infinity();
        for (const int own : corners) {
            for (const auto& [island, unused] : at_vertex_[welded(own)]) {
                Triangle taken{};
                double gap = 0;
                for (int i = 0; i < 3; ++i) {
                    taken[i] = nearest_in(island, corners[i]);
                    gap += (place(taken[i]) - place(corners[i])).norm();
                }
                if (gap < least)
                    std::tie(least, best) = std::pair(gap, taken);
            }
        }
        return best;
    }

private:
    struct Island {
        std::vector<int> corners;
        std::optional<PointSearch> search; ///< Made when it is first needed.
    };

    int welded(int corner) const { return welding_.of_vertex[mesh_.surface->corners[corner]]; }
    Vec3 place(int corner) const { return mesh_.positions.col(mesh_.surface->corners[corner]); }

    int nearest_in(int index, int corner) {
        if (const auto own = at_vertex_[welded(corner)].find(index); own != at_vertex_[welded(corner)].end())
            return own->second;
        auto& [corners, search] = islands_[index];
        if (!search) {
            Points places(3, corners.size());
            for (int i = 0; i < count_of(corners); ++i)
                places.col(i) = place(corners[i]);
            search.emplace(places);
        }
        return corners[search->nearest(place(corner))];
    }

    const Mesh& mesh_;
    const Welding& welding_;
    std::vector<Island> islands_;
    std::vector<std::map<int, int>> at_vertex_; ///< For each welded vertex, its islands with a corner of each.
};

} // namespace

std::vector<Triangle> Wedges::triangles_of(const Surface& surface) const {
    std::vector<Triangle> triangles;
    for (const auto& [a, b, c] : surface.triangle_corners)
        triangles.push_back({of_corner[a], of_corner[b], of_corner[c]});
    return triangles;
}

Wedges find_wedges(const Surface& surface, const Welding& welding, bool parted_by_uvs) {
    const auto is_same = [](const auto& values, int a, int b) { return values.empty() || values[a] == values[b]; };
    const auto belongs = [&](const Wedges::First& wedge, int corner, int face) {
        const auto has_same_uv = [&](const Uvs& uvs) { return is_same(uvs, wedge.corner, corner); };
        return is_same(surface.face_parts, wedge.face, face) && is_same(surface.face_materials, wedge.face, face) &&
               (!parted_by_uvs || (has_same_uv(surface.uvs) && std::ranges::all_of(surface.more_uvs, has_same_uv) &&
                                   is_same(surface.colours, surface.corners[wedge.corner], surface.corners[corner])));
    };
    Wedges wedges;
    std::vector<int> latest(welding.count(), -1); // Each vertex's wedges are chained.
    std::vector<int> earlier;
    for (int face = 0; face < surface.face_count(); ++face) {
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
            int& head = latest[welding.of_vertex[surface.corners[corner]]];
            int wedge = head;
            while (wedge >= 0 && !belongs(wedges.firsts[wedge], corner, face))
                wedge = earlier[wedge];
            if (wedge < 0) {
                wedge = count_of(earlier);
                earlier.push_back(std::exchange(head, wedge));
                wedges.firsts.push_back({corner, face});
            }
            wedges.of_corner.push_back(wedge);
        }
    }
    return wedges;
}

std::vector<Triangle> within_uv_islands(const Mesh& mesh, const Welding& welding, std::span<const Triangle> triangles) {
    UvIslands islands(mesh, welding);
    std::vector<Triangle> taken;
    for (const Triangle& corners : triangles)
        taken.push_back(islands.within_one(corners));
    return taken;
}

} // namespace marrow
