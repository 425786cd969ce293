#include "core/remesh/free_limbs.h"

#include "core/anatomy/standard_skeleton.h"

#include <limits>

namespace marrow {

FreeLimb::Nearest FreeLimb::nearest(const Vec3& point) const {
    Nearest best{joints.front(), 0};
    double least = std::numeric_limits<double>::infinity();
    double start = 0;
    for (int joint = 0; joint + 1 < count_of(joints); ++joint) {
        const Vec3 bone = joints[joint + 1] - joints[joint];
        const double part = along_segment(point, joints[joint], joints[joint + 1]);
        const Vec3 foot = joints[joint] + part * bone;
        if (const double distance = (point - foot).squaredNorm(); distance < least) {
            least = distance;
            best = {foot, start + part * bone.norm()};
        }
        start += bone.norm();
    }
    return best;
}

float FreeLimb::share(std::span<const Influence> influences) const {
    float sum = 0;
    for (const auto& [bone, weight] : influences)
        sum += has_bone[bone] ? weight : 0;
    return sum;
}

std::vector<FreeLimb> free_limbs(const Rig& rig) {
    const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, rig.body);
    if (!body)
        return {};
    std::vector<FreeLimb> limbs;
    for (const PlanChain& chain : body->plan().limbs()) {
        FreeLimb limb;
        limb.top_bone = find_role(rig.skeleton, chain.role(limb_top));
        if (limb.top_bone < 0 || rig.skeleton[limb.top_bone].parent < 0)
            continue;
        limb.parent_bone = rig.skeleton[limb.top_bone].parent;
        for (int bone = 0; bone < rig.bone_count(); ++bone) {
            const int parent = rig.skeleton[bone].parent;
            limb.has_bone.push_back(bone == limb.top_bone || (parent >= 0 && limb.has_bone[parent]));
        }
        for (int joint = 0; joint < chain.joint_count(); ++joint)
            limb.joints.push_back(body->at(chain, joint));
        // Under a level trunk, the upper bone is a part of the shoulder or the haunch.
        if (body->plan().posture == Posture::Level)
            limb.buried_length = limb.upper_length();
        limbs.push_back(std::move(limb));
    }
    return limbs;
}

} // namespace marrow
