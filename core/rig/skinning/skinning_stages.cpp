#include "core/rig/skinning/skinning_stages.h"

#include "core/base/rotation.h"

#include <cmath>

namespace marrow {

double twist_angle(const Quat& rotation, const Vec3& axis) {
    return 2 *
           std::atan2(rotation.w() < 0 ? -rotation.vec().dot(axis) : rotation.vec().dot(axis), std::abs(rotation.w()));
}

SkinningStages skinning_stages(const Skeleton& skeleton, const Pose& pose, Skinning model) {
    const DualQuaternion identity = DualQuaternion::from(Quat::Identity(), Vec3::Zero());
    SkinningStages stages{std::vector(skeleton.size(), identity), skinning_transforms(skeleton, pose),
                          model == Skinning::DualQuaternion};
    if (model == Skinning::Linear)
        return stages;
    for (int index = 0; index < count_of(skeleton); ++index) {
        const Bone& bone = skeleton[index];
        Transform& transform = stages.transforms[index];
        Quat rotation = Quat::Identity();
        Vec3 posed_joint = bone.joint;
        if (model == Skinning::DualQuaternion) {
            rotation = nearest_rotation(transform.linear());
            posed_joint = transform * bone.joint;
        } else if (bone.parent >= 0) {
            const Vec3 axis = bone.axes * Vec3::UnitY();
            rotation =
                stages.turns[bone.parent].real * Eigen::AngleAxisd(twist_angle(pose[index].rotation, axis), axis);
            posed_joint = stages.turns[bone.parent](bone.joint);
        }
        stages.turns[index] = DualQuaternion::from(rotation, posed_joint - rotation * bone.joint);
        transform = transform * stages.turns[index].transform().inverse(Eigen::Isometry);
    }
    return stages;
}

std::pair<const SkinWeights*, const SkinWeights*> stage_weights(const Rig& rig, Skinning model) {
    if (model == Skinning::SwingTwist)
        return {&rig.twist_weights(), &rig.swing_weights()};
    return {&rig.weights, &rig.weights};
}

DualQuaternion blend(std::span<const Influence> influences, std::span<const DualQuaternion> turns, bool aligns_signs) {
    DualQuaternion sum;
    for (const auto& [bone, weight] : influences)
        sum.add(turns[bone],
                aligns_signs && turns[bone].real.dot(turns[influences[0].bone].real) < 0 ? -weight : weight);
    // Twists that add up to a whole turn can cancel.
    return sum.real.squaredNorm() > 1e-12 ? sum : turns[influences[0].bone];
}

} // namespace marrow
