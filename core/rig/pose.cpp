#include "core/rig/pose.h"

#include "core/base/rotation.h"

#include <algorithm>

namespace marrow {
namespace {

Transform parent_frame(const Skeleton& skeleton, int bone) {
    const int parent = skeleton[bone].parent;
    return parent < 0 ? Transform::Identity() : skeleton[parent].frame();
}

} // namespace

void Clip::settle() {
    settings = {.loops = settings.loops, .root_motion = settings.root_motion};
    uncut_keys.clear();
    origin.reset();
}

void Clip::append(Pose pose) {
    keys.push_back(
        {keys.empty() ? 0 : (std::round(keys.back().time * keys_per_second) + 1) / keys_per_second, std::move(pose)});
}

Pose Clip::sample(double time) const {
    const auto after = std::ranges::upper_bound(keys, time, {}, &Key::time);
    if (after == keys.begin())
        return keys.front().pose;
    const Key& before = *(after - 1);
    if (after == keys.end())
        return before.pose;
    const double t = (time - before.time) / (after->time - before.time);
    Pose pose = before.pose;
    for (std::size_t bone = 0; bone < pose.size(); ++bone) {
        const BonePose& from = before.pose[bone];
        const BonePose& to = after->pose[bone];
        pose[bone] = {from.rotation.slerp(t, to.rotation), from.translation + t * (to.translation - from.translation),
                      from.scale + t * (to.scale - from.scale)};
    }
    return pose;
}

std::vector<float> Clip::sample_morphs(double time) const {
    const auto after = std::ranges::upper_bound(keys, time, {}, &Key::time);
    if (after == keys.begin() || after == keys.end())
        return (after == keys.begin() ? keys.front() : keys.back()).morph_weights;
    const Key& before = *(after - 1);
    const auto t = static_cast<float>((time - before.time) / (after->time - before.time));
    std::vector<float> weights = before.morph_weights;
    for (std::size_t morph = 0; morph < std::min(weights.size(), after->morph_weights.size()); ++morph)
        weights[morph] = std::lerp(weights[morph], after->morph_weights[morph], t);
    return weights;
}

std::vector<Transform> skinning_transforms(const Skeleton& skeleton, const Pose& pose) {
    std::vector<Transform> transforms(skeleton.size());
    for (int index = 0; index < count_of(skeleton); ++index) {
        const Bone& bone = skeleton[index];
        Transform own(pose[index].rotation);
        if (pose[index].scale != Vec3::Ones()) {
            const Mat3 axes = bone.axes.toRotationMatrix();
            own.linear() *= axes * pose[index].scale.asDiagonal() * axes.transpose();
        }
        own.translation() = bone.joint + pose[index].translation - own.linear() * bone.joint;
        transforms[index] = bone.parent < 0 ? own : transforms[bone.parent] * own;
    }
    return transforms;
}

Pose pose_from_transforms(const Skeleton& skeleton, std::span<const Transform> transforms) {
    Pose pose(skeleton.size());
    for (int index = 0; index < count_of(skeleton); ++index) {
        const Bone& bone = skeleton[index];
        const Transform parent =
            bone.parent < 0 ? Transform::Identity() : transforms[bone.parent] * parent_frame(skeleton, index);
        // Animators hide a part by scaling it to nothing, and nothing can then be told of the bones below.
        if (const Transform local = parent.inverse() * transforms[index] * bone.frame(); local.matrix().allFinite())
            pose[index] = pose_from_local(skeleton, index, local);
        if (bone.parent >= 0 && !bone.translates)
            pose[index].translation.setZero();
    }
    return pose;
}

LocalTransform local_transform(const Skeleton& skeleton, int bone, const BonePose& pose) {
    const int parent = skeleton[bone].parent;
    const Quat into_parent = parent < 0 ? Quat::Identity() : skeleton[parent].axes.conjugate();
    const Vec3 origin = parent < 0 ? Vec3::Zero() : skeleton[parent].joint;
    return {into_parent * (skeleton[bone].joint + pose.translation - origin),
            (into_parent * pose.rotation * skeleton[bone].axes).normalized(), pose.scale};
}

BonePose pose_from_local(const Skeleton& skeleton, int bone, const Transform& local) {
    const Transform placed = parent_frame(skeleton, bone) * local;
    const Mat3 rotation = nearest_rotation(placed.linear());
    Vec3 scale = (rotation.transpose() * placed.linear()).diagonal();
    // Files hold floats, whose rounding should not read as a scale.
    if ((scale - Vec3::Ones()).cwiseAbs().maxCoeff() < 1e-5)
        scale.setOnes();
    return {(Quat(rotation) * skeleton[bone].axes.conjugate()).normalized(),
            placed.translation() - skeleton[bone].joint, scale};
}

} // namespace marrow
