#include "core/animate/world_pose.h"

#include "core/base/assertion.h"
#include "core/base/rotation.h"

namespace marrow {

WorldPose::WorldPose(const Skeleton& skeleton, int carrier)
    : rotations(skeleton.size(), Quat::Identity()), skeleton_(&skeleton), carrier_(carrier) {}

Vec3 WorldPose::joint(int bone) const {
    Vec3 place = Vec3::Zero();
    for (; bone >= 0; bone = (*skeleton_)[bone].parent) {
        const Bone& own = (*skeleton_)[bone];
        place +=
            own.parent < 0 ? own.joint : Vec3(rotations[own.parent] * (own.joint - (*skeleton_)[own.parent].joint));
        if (bone == carrier_)
            place += translation;
    }
    return place;
}

void WorldPose::rotate_branch(int bone, const Quat& rotation) {
    MARROW_ASSERT(bone >= 0 && bone < count_of(rotations));
    std::vector<bool> is_below(rotations.size());
    for (int other = bone; other < count_of(rotations); ++other) {
        const int parent = (*skeleton_)[other].parent;
        is_below[other] = other == bone || (parent >= 0 && is_below[parent]);
        if (is_below[other])
            rotations[other] = rotation * rotations[other];
    }
}

void WorldPose::aim(int bone, int end, const Vec3& direction) {
    rotate_branch(bone, turn_between(joint(end) - joint(bone), direction));
}

void WorldPose::solve_two_bone_ik(int upper, int lower, int end, const Vec3& goal, const Vec3& pole) {
    MARROW_ASSERT(std::min({upper, lower, end}) >= 0);
    const Vec3 root = joint(upper);
    const double upper_length = (joint(lower) - root).norm();
    const double lower_length = (joint(end) - joint(lower)).norm();
    const double distance = std::min((goal - root).norm(), upper_length + lower_length);
    if (!(distance > std::abs(upper_length - lower_length)))
        return;
    const Quat end_rotation = rotations[end];
    aim(upper, end, goal - root);
    const Vec3 along = (goal - root).normalized();
    constexpr double pole_weight = 0.03; // Enough to decide for a straight limb, and too little to turn a bent one.
    const Vec3 out = joint(lower) - root + pole_weight * upper_length * pole;
    // By the law of cosines, the middle joint is (d² + a² - b²) / 2d along the line to the goal, for bones of lengths a
    // and b and a distance d.
    const double middle_along =
        (distance * distance + upper_length * upper_length - lower_length * lower_length) / (2 * distance);
    aim(upper, lower,
        middle_along * along + std::sqrt(std::max(0.0, upper_length * upper_length - middle_along * middle_along)) *
                                   (out - out.dot(along) * along).normalized());
    aim(lower, end, goal - joint(lower));
    rotate_branch(end, end_rotation * rotations[end].conjugate());
}

Pose WorldPose::pose() const {
    Pose result(rotations.size());
    for (int bone = 0; bone < count_of(rotations); ++bone) {
        const int parent = (*skeleton_)[bone].parent;
        const Quat to_parent = parent < 0 ? Quat::Identity() : rotations[parent].conjugate();
        result[bone].rotation = (to_parent * rotations[bone]).normalized();
        if (bone == carrier_)
            result[bone].translation = to_parent * translation;
    }
    return result;
}

} // namespace marrow
