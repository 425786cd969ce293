#include "core/fit/pose/inverse_kinematics.h"

#include "core/base/rotation.h"
#include "core/base/tree.h"

#include <Eigen/LU>

#include <algorithm>

namespace marrow {
namespace {

void turn_in_world(const Skeleton& skeleton, std::span<const Transform> transforms, int bone, const Quat& turn,
                   Pose& pose) {
    const int parent = skeleton[bone].parent;
    const Quat frame = parent < 0 ? Quat::Identity() : Quat(nearest_rotation(transforms[parent].linear()));
    pose[bone].rotation = (frame.conjugate() * turn * frame * pose[bone].rotation).normalized();
}

} // namespace

std::vector<int> limb_chain(const Skeleton& skeleton, int bone) {
    constexpr std::size_t longest = 5;
    const std::vector<int> parents = parents_of(skeleton);
    // Shape bones sit between the joints, and count for nothing here.
    const auto pose_parent = [&](int index) {
        for (index = parents[index]; index >= 0 && skeleton[index].shapes;)
            index = parents[index];
        return index;
    };
    const auto is_fork = [&](int index) {
        return std::ranges::count_if(all_indices(count_of(skeleton)), [&](int other) {
                   return !skeleton[other].shapes && pose_parent(other) == index;
               }) > 1;
    };
    std::vector<int> chain{bone};
    for (int next = pose_parent(bone); next >= 0 && pose_parent(next) >= 0 && !is_fork(next) && chain.size() < longest;
         next = pose_parent(next))
        chain.push_back(next);
    return chain;
}

Pose reach(const Skeleton& skeleton, Pose pose, int bone, const Vec3& grip, const Vec3& goal) {
    const std::vector<int> chain = limb_chain(skeleton, bone);
    const double length = (grip - skeleton[chain.back()].joint).norm();
    if (!(length > 0))
        return pose;
    for (int iteration = 0; iteration < 100; ++iteration) {
        const std::vector<Transform> transforms = skinning_transforms(skeleton, pose);
        const Vec3 end = transforms[bone] * grip;
        const Vec3 error = goal - end;
        if (error.norm() < 1e-5 * length)
            break;
        const auto arm = [&](int index) -> Vec3 { return end - transforms[index] * skeleton[index].joint; };
        Mat3 compliance = (0.003 * length * length + 0.5 * length * error.norm()) * Mat3::Identity();
        for (const int index : chain)
            compliance += arm(index).squaredNorm() * Mat3::Identity() - arm(index) * arm(index).transpose();
        const Vec3 force = compliance.inverse() * error;
        for (const int index : chain)
            turn_in_world(skeleton, transforms, index, from_rotation_vector(arm(index).cross(force)), pose);
    }
    return pose;
}

Pose turn_bone(const Skeleton& skeleton, Pose pose, int bone, const Quat& turn) {
    turn_in_world(skeleton, skinning_transforms(skeleton, pose), bone, turn, pose);
    return pose;
}

} // namespace marrow
