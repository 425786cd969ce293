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

void WorldPose::turn_branch(int bone, const Quat& turn) {
    std::vector<bool> is_below(turns.size());
    for (int other = bone; other < count_of(turns); ++other) {
        const int parent = (*skeleton_)[other].parent;
        is_below[other] = other == bone || (parent >= 0 && is_below[parent]);
        if (is_below[other])
            turns[other] = turn * turns[other];
    }
}

void WorldPose::aim(int bone, int end, const Vec3& direction) {
    turn_branch(bone, turn_between(joint(end) - joint(bone), direction));
}

void WorldPose::reach(int upper, int lower, int end, const Vec3& goal, const Vec3& bend) {
    const Vec3 root = joint(upper);
    const double first = (joint(lower) - root).norm();
    const double second = (joint(end) - joint(lower)).norm();
    const double distance = std::min((goal - root).norm(), first + second);
    if (!(distance > std::abs(first - second)))
        return;
    const Quat kept = turns[end];
    aim(upper, end, goal - root);
    const Vec3 along = (goal - root).normalized();
    constexpr double bend_share = 0.03; // Enough to decide for a straight limb, and too little to turn a bent one.
    const Vec3 out = joint(lower) - root + bend_share * first * bend;
    const double foot = (distance * distance + first * first - second * second) / (2 * distance);
    aim(upper, lower,
        foot * along +
            std::sqrt(std::max(0.0, first * first - foot * foot)) * (out - out.dot(along) * along).normalized());
    aim(lower, end, goal - joint(lower));
    turn_branch(end, kept * turns[end].conjugate());
}

Pose WorldPose::pose() const {
    Pose result(turns.size());
    for (int bone = 0; bone < count_of(turns); ++bone) {
        const int parent = (*skeleton_)[bone].parent;
        const Quat undo = parent < 0 ? Quat::Identity() : turns[parent].conjugate();
        result[bone].rotation = (undo * turns[bone]).normalized();
        if (bone == carrier_)
            result[bone].translation = undo * shift;
    }
    return result;
}

} // namespace marrow
