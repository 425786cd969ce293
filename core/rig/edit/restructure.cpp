#include "core/rig/edit/restructure.h"

#include "core/base/parallel.h"
#include "core/base/tree.h"

#include <utility>

namespace marrow {

void replace_skeleton(Rig& rig, Skeleton skeleton, std::span<const int> sources) {
    // Set aside while the bones are sorted, since they still fit the old skeleton.
    Rig posed{{}, {}, {}, std::exchange(rig.clips, {})};
    posed.saved_pose = std::exchange(rig.saved_pose, {});
    const Skeleton old = std::exchange(rig.skeleton, std::move(skeleton));
    const std::vector<int> new_index = sort_bones(rig);
    const std::vector<Pose*> poses = all_poses(posed);
    parallel_for(count_of(poses), 64, [&](int i) {
        const std::vector<Transform> before = skinning_transforms(old, *poses[i]);
        std::vector<Transform> after(sources.size());
        for (int bone = 0; bone < count_of(sources); ++bone)
            after[new_index[bone]] = before[sources[bone]];
        *poses[i] = pose_from_transforms(rig.skeleton, after);
    });
    rig.clips = std::move(posed.clips);
    rig.saved_pose = std::move(posed.saved_pose);
    inherit_rules(rig, rig); // A deleted bone's id may be given to the next new one.
}

void reroot(Rig& rig, int bone, const Vec3& pivot) {
    Skeleton skeleton = rig.skeleton;
    const std::vector<int> path = path_to_root(parents_of(skeleton), bone);
    for (int step = 1; step < count_of(path); ++step) {
        const Bone& below = rig.skeleton[path[step - 1]];
        skeleton[path[step]].parent = path[step - 1];
        skeleton[path[step]].joint = below.joint;
        skeleton[path[step]].translates = below.translates;
        skeleton[path[step]].locks.joint = below.locks.joint;
    }
    skeleton[bone].parent = -1;
    skeleton[bone].joint = pivot;
    replace_skeleton(rig, std::move(skeleton), all_indices(rig.bone_count()));
}

} // namespace marrow
