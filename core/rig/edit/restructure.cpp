#include "core/rig/edit/restructure.h"

#include "core/base/parallel.h"
#include "core/base/tree.h"

#include <utility>

namespace marrow {

void replace_skeleton(Rig& rig, Skeleton skeleton, std::span<const int> sources) {
    std::vector<Clip> clips = std::exchange(rig.clips, {});
    const Skeleton old = std::exchange(rig.skeleton, std::move(skeleton));
    const std::vector<int> new_index = sort_bones(rig);
    for (Clip& clip : clips) {
        parallel_for(count_of(clip.keys), 64, [&](int key) {
            const std::vector<Transform> before = skinning_transforms(old, clip.keys[key].pose);
            std::vector<Transform> after(sources.size());
            for (int bone = 0; bone < count_of(sources); ++bone)
                after[new_index[bone]] = before[sources[bone]];
            clip.keys[key].pose = pose_from_transforms(rig.skeleton, after);
        });
    }
    rig.clips = std::move(clips);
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
