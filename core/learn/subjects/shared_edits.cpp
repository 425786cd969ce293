#include "core/learn/subjects/shared_edits.h"

#include <utility>

namespace marrow {
namespace {

/// How the skin around a point of one bind shape lies in the other.
Vec3 skin_shift(const Points& from, const Points& to, const Vec3& point) {
    const Eigen::ArrayXd squares = (from.colwise() - point).colwise().squaredNorm();
    const Eigen::VectorXd shares = (-squares / (2 * squares.minCoeff() + 1e-300)).exp();
    return (to - from) * shares / shares.sum();
}

} // namespace

Rig with_shared_edit(Rig own, const Rig& before, const Rig& after) {
    if (own.mesh.vertex_count() != after.mesh.vertex_count())
        return own;
    const Skeleton had = std::exchange(own.skeleton, after.skeleton);
    for (Bone& bone : own.skeleton) {
        const int same = find_bone_id(had, bone.id);
        const int was = find_bone_id(before.skeleton, bone.id);
        if (same < 0 || was < 0) {
            bone.joint += skin_shift(after.mesh.positions, own.mesh.positions, bone.joint);
            continue;
        }
        bone.joint = had[same].joint;
        bone.locks.joint = had[same].locks.joint;
        bone.axes = (bone.axes * before.skeleton[was].axes.conjugate() * had[same].axes).normalized();
        bone.length *= had[same].length / (before.skeleton[was].length + 1e-300);
    }
    for (Pose* pose : all_poses(own)) {
        const std::vector<Transform> moved = skinning_transforms(had, *pose);
        std::vector<Transform> moves;
        for (const Bone& bone : own.skeleton) {
            const int same = find_bone_id(had, bone.id);
            moves.push_back(same >= 0 ? moved[same] : bone.parent >= 0 ? moves[bone.parent] : moved[0]);
        }
        *pose = pose_from_transforms(own.skeleton, moves);
    }
    own.weights = after.weights;
    own.swing_twist = after.swing_twist;
    own.painted = after.painted;
    inherit_rules(own, after);
    return own;
}

} // namespace marrow
