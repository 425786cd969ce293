#include "core/rig/edit/weight_mirroring.h"

#include "core/base/error.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/weight_painter.h"

namespace marrow {
namespace {

std::vector<bool> membership(std::span<const int> vertices, std::size_t count) {
    std::vector<bool> is_among(count);
    for (const int vertex : vertices)
        is_among[vertex] = true;
    return is_among;
}

/// By the bones' roles or names; or else toward +X.
Vec3 leftward(const Skeleton& skeleton, const Plane& plane) {
    double lean = 1e-12 * plane.normal.x();
    for (const Bone& bone : skeleton)
        lean += bone.role.side == Side::Left || bone.name.ends_with(".L") ? plane.height(bone.joint) : 0;
    return lean < 0 ? -plane.normal : plane.normal;
}

} // namespace

std::vector<int> other_side_of(std::span<const int> vertices, std::span<const int> twins) {
    const std::vector<bool> is_among = membership(vertices, twins.size());
    std::vector<int> others = all_indices(count_of(twins));
    std::erase_if(others,
                  [&](int vertex) { return is_among[vertex] || twins[vertex] < 0 || !is_among[twins[vertex]]; });
    return others;
}

void mirror_weights(Rig& rig, std::span<const int> vertices, std::span<const int> twins) {
    const std::optional<Plane> plane = symmetry_plane(rig.skeleton);
    if (!plane || twins.empty())
        throw InputError("", "The bones have no twins on the other side", "Rig it with symmetry switched on.");
    const Vec3 left = leftward(rig.skeleton, *plane);
    const std::vector<bool> is_among = membership(vertices, twins.size());
    std::vector<int> takers;
    std::vector<int> givers;
    for (int vertex = 0; vertex < count_of(twins); ++vertex) {
        const int twin = twins[vertex];
        if (twin >= 0 && is_among[twin] &&
            (!is_among[vertex] || left.dot(rig.mesh.positions.col(twin) - rig.mesh.positions.col(vertex)) > 0)) {
            takers.push_back(vertex);
            givers.push_back(twin);
        }
    }
    std::vector<int> twin_bones = all_indices(rig.bone_count());
    for (int& bone : twin_bones)
        bone = rig.skeleton[bone].twin >= 0 ? rig.skeleton[bone].twin : bone;
    paste_weights(rig, takers, rig.weights.gathered(givers).renumbered(twin_bones));
}

} // namespace marrow
