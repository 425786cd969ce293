#include "core/rig/edit/root_motion.h"

#include "core/base/tree.h"

#include <algorithm>

namespace marrow {

int trunk_bone(const Rig& rig) {
    const std::vector<bool> deforms = deforming_bones(rig);
    std::vector<int> carried(deforms.begin(), deforms.end());
    for (int bone = rig.bone_count() - 1; bone >= 0; --bone) {
        if (rig.skeleton[bone].parent >= 0)
            carried[rig.skeleton[bone].parent] += carried[bone];
    }
    // Parents come first, so of the bones that carry the most, the last is the lowest.
    int trunk = 0;
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        trunk = carried[bone] >= carried[trunk] ? bone : trunk;
    const int hips = find_role(rig.skeleton, {BodyPart::Hips});
    return hips >= 0 ? hips : trunk;
}

void add_root_motion(Rig& rig) {
    const Skeleton old = rig.skeleton;
    const int added = rig.bone_count();
    const int trunk = trunk_bone(rig);
    const std::vector<int> above = path_to_root(parents_of(old), old[trunk].parent);
    const std::vector<bool> deforms = deforming_bones(rig);
    for (Bone& bone : rig.skeleton) {
        bone.translates = bone.translates || bone.parent < 0 || std::ranges::count(above, bone.parent) > 0;
        bone.parent = bone.parent < 0 ? added : bone.parent;
    }
    rig.skeleton.push_back({.name = unused_name(old, "root_motion"),
                            .joint = {old[trunk].joint.x(), bounds(rig.mesh.positions).min().y(), old[trunk].joint.z()},
                            .length = 0.1 * diagonal(rig.mesh.positions),
                            .id = unused_id(old)});
    for (Pose* pose : all_poses(rig)) {
        std::vector<Transform> transforms = skinning_transforms(old, *pose);
        const auto travel_of = [&](int bone) -> Vec3 {
            return (transforms[bone] * old[bone].joint - old[bone].joint).cwiseProduct(Vec3(1, 0, 1));
        };
        const Vec3 travel = travel_of(trunk);
        for (const int bone : above) { // A root of the artist's rides along, instead of being left behind.
            if (!deforms[bone])
                transforms[bone].pretranslate(travel - travel_of(bone));
        }
        transforms.emplace_back(Eigen::Translation3d(travel));
        const Pose whole = pose_from_transforms(rig.skeleton, transforms);
        for (int bone = 0; bone < added; ++bone)
            (*pose)[bone].translation = whole[bone].translation;
        pose->push_back(whole.back());
    }
    sort_bones(rig);
}

} // namespace marrow
