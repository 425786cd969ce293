#include "core/rig/skinning/bone_fits.h"

#include "core/base/rotation.h"

namespace marrow {

std::vector<Transform> fit_bones_to(const Rig& rig, const Points& positions) {
    std::vector<RigidFit> fits(rig.skeleton.size());
    RigidFit whole;
    for (int vertex = 0; vertex < std::min(rig.mesh.vertex_count(), count_of(positions)); ++vertex) {
        whole.add(rig.mesh.positions.col(vertex), positions.col(vertex));
        for (const auto& [bone, weight] : rig.weights[vertex]) // Skin that two bones share moves as neither does.
            fits[bone].add(rig.mesh.positions.col(vertex), positions.col(vertex), std::pow(weight, 6));
    }
    constexpr double parents_say = 1e-4; // In vertices. It settles what too few of those leave open.
    const double reach = diagonal(rig.mesh.positions) / 100;
    std::vector<Transform> moves;
    for (const Bone& bone : rig.skeleton) {
        const Transform above = bone.parent < 0 ? whole.motion() : moves[bone.parent];
        RigidFit& fit = fits[moves.size()];
        for (int way = 0; way < 6; ++way) {
            const Vec3 point = bone.joint + (way < 3 ? reach : -reach) * Vec3::Unit(way % 3);
            fit.add(point, above * point, parents_say);
        }
        moves.push_back(fit.motion());
    }
    return moves;
}

Skeleton moved_bones(Skeleton skeleton, std::span<const Transform> moves) {
    for (int index = 0; index < count_of(skeleton); ++index) {
        skeleton[index].joint = moves[index] * skeleton[index].joint;
        skeleton[index].axes = (Quat(moves[index].linear()) * skeleton[index].axes).normalized();
    }
    return skeleton;
}

} // namespace marrow
