#include "core/io/mesh/smoothing_groups.h"

#include "core/base/disjoint_sets.h"

#include <bit>

namespace marrow {

std::vector<int> smoothing_groups(const Surface& surface, const MeshObject& object, std::span<const Vec3f> normals) {
    constexpr float same_direction = 0.9998F; // The cosine of one degree.
    constexpr int bits = 31;
    struct Corner {
        int vertex;
        int face; ///< Among the object's.
        int index;
    };
    std::vector<Corner> corners;
    for (int face = 0; face < count_of(object.faces); ++face) {
        for (int corner = surface.face_starts[object.faces[face]]; corner < surface.face_starts[object.faces[face] + 1];
             ++corner)
            corners.push_back({object.primitive.faces.corners[corners.size()], face, corner});
    }
    std::ranges::stable_sort(corners, {}, &Corner::vertex);

    constexpr int most_compared = 16; // Around one vertex, so that the pole of a fan takes no square time.
    DisjointSets patches(count_of(object.faces));
    std::vector<std::pair<int, int>> creases;
    for (int a = 0; a < count_of(corners); ++a) {
        for (int b = a + 1;
             b < std::min(count_of(corners), a + most_compared) && corners[b].vertex == corners[a].vertex; ++b) {
            if (normals[corners[a].index].dot(normals[corners[b].index]) > same_direction)
                patches.join(corners[a].face, corners[b].face);
            else
                creases.emplace_back(corners[a].face, corners[b].face);
        }
    }
    // Greedy colouring: each patch takes the first bit that no earlier neighbour has.
    for (auto& [later, earlier] : creases) {
        const std::array ends{patches.find(later), patches.find(earlier)};
        later = std::ranges::max(ends);
        earlier = std::ranges::min(ends);
    }
    std::ranges::sort(creases);
    std::vector<unsigned> of_patch(object.faces.size(), 1);
    for (std::size_t at = 0; at < creases.size();) {
        const int patch = creases[at].first;
        unsigned taken = 0;
        for (; at < creases.size() && creases[at].first == patch; ++at)
            taken |= creases[at].second != patch ? of_patch[creases[at].second] : 0;
        of_patch[patch] = 1U << static_cast<unsigned>(std::countr_one(taken) % bits);
    }
    std::vector<int> groups(object.faces.size());
    for (int face = 0; face < count_of(groups); ++face)
        groups[face] = static_cast<int>(of_patch[patches.find(face)]);
    return groups;
}

} // namespace marrow
