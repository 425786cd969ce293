#include "core/animate/world_pose.h"

#include "core/base/rotation.h"

namespace marrow {

WorldPose::WorldPose(const Skeleton& skeleton, int carrier)
    : turns(skeleton.size(), Quat::Identity()), skeleton_(&skeleton), carrier_(carrier) {}

Vec3 WorldPose::joint(int bone) const {
    Vec3 place = Vec3::Zero();
    for (; bone >= 0; bone = (*skeleton_)[bone].parent) {
        const Bone& own = (*skeleton_)[bone];
        place += own.parent < 0 ? own.joint : Vec3(turns[own.parent] * (own.joint - (*skeleton_)[own.parent].joint));
        if (bone == carrier_)
            place += shift;
    }
    return place;
}

void WorldPose::turn_branch(int bone, const Quat& rotation) {
    std::vector<bool> is_below(turns.size());
    for (int other = bone; other < count_of(turns); ++other) {
        const int parent = (*skeleton_)[other].parent;
        is_below[other] = other == bone || (parent >= 0 && is_below[parent]);
        if (is_below[other])
            turns[other] = rotation * turns[other];
    }
}

void WorldPose::aim(int bone, int end, const Vec3& direction) {
    turn_branch(bone, turn_between(joint(end) - joint(bone), direction));
}

void WorldPose::reach(int upper, int lower, int end, const Vec3& goal, const Vec3& pole) {
    const Vec3 root = joint(upper);
    const double upper_length = (joint(lower) - root).norm();
    const double lower_length = (joint(end) - joint(lower)).norm();
    const double distance = std::min((goal - root).norm(), upper_length + lower_length);
    if (!(distance > std::abs(upper_length - lower_length)))
        return;
    const Quat end_rotation = turns[end];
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
    turn_branch(end, end_rotation * turns[end].conjugate());
}

Pose WorldPose::pose() const {
    Pose result(turns.size());
    for (int bone = 0; bone < count_of(turns); ++bone) {
        const int parent = (*skeleton_)[bone].parent;
        const Quat to_parent = parent < 0 ? Quat::Identity() : turns[parent].conjugate();
        result[bone].rotation = (to_parent * turns[bone]).normalized();
        if (bone == carrier_)
            result[bone].translation = to_parent * shift;
    }
    return result;
}

} // namespace marrow
