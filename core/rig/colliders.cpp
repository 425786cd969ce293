#include "core/rig/colliders.h"

#include "core/base/tree.h"
#include "core/rig/regions.h"

namespace marrow {

std::vector<Collider> body_colliders(const Rig& rig) {
    const std::vector<Region> regions = bone_regions(rig);
    const std::vector<int> parents = parents_of(rig.skeleton);
    std::vector<Collider> colliders;
    for (int index = 0; index < rig.bone_count(); ++index) {
        const Bone& bone = rig.skeleton[index];
        const PartGroup group = group_of(bone.role.part);
        const auto swings_it = [&](const Spring& spring) {
            return descends_from(parents, index, find_bone_id(rig.skeleton, spring.bone_id));
        };
        if ((group != PartGroup::Trunk && group != PartGroup::Head && group != PartGroup::Arm &&
             group != PartGroup::Leg) ||
            !(regions[index].area > 0) || std::ranges::any_of(rig.springs, swings_it))
            continue;
        // The skin of a tube of radius r has a variance of r² / 2 in each of the two directions across it.
        const double radius = std::hypot(regions[index].spread(bone.axes * Vec3::UnitX()),
                                         regions[index].spread(bone.axes * Vec3::UnitZ()));
        colliders.push_back({bone.id, Vec3::Zero(), bone.tail() - bone.joint, radius});
    }
    return colliders;
}

double distance_to_axis(const Skeleton& skeleton, const Collider& collider, const Vec3& point) {
    return distance_to_segment(point - skeleton[find_bone_id(skeleton, collider.bone_id)].joint, collider.from,
                               collider.to);
}

Vec3 spring_tip(const Skeleton& skeleton, const Spring& spring) {
    constexpr double beyond_leaf = 0.07; // In metres, as VRM 0.x has it.
    const int index = find_bone_id(skeleton, spring.bone_id);
    const Bone& bone = skeleton[index];
    if (spring.chain.empty() || bone.parent < 0)
        return bone.tail();
    // The axes of an avatar's bones seldom lie along them.
    const auto child = std::ranges::find(skeleton, index, &Bone::parent);
    return child != skeleton.end() ? child->joint
                                   : bone.joint + beyond_leaf * (bone.joint - skeleton[bone.parent].joint).normalized();
}

} // namespace marrow
