#include "core/animate/same_skeleton.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"

namespace marrow {
namespace {

/// The size of the target over that of the source, by the bones that they share.
double size_ratio(const Skeleton& target, const Skeleton& source, std::span<const int> followed) {
    Box own;
    Box theirs;
    for (int bone = 0; bone < count_of(target); ++bone) {
        if (followed[bone] >= 0) {
            own.extend(target[bone].joint);
            theirs.extend(source[followed[bone]].joint);
        }
    }
    return !theirs.isEmpty() && theirs.sizes().norm() > 0 ? own.sizes().norm() / theirs.sizes().norm() : 1;
}

/// A fish's fins may pass for arms and legs, but it does not stand on them.
bool stands_as_a_body(Skeleton skeleton) {
    constexpr double upright = 0.8; // A cosine.
    const BodyKind kind = recognise_roles(skeleton);
    const std::optional<BodyJoints> body = body_joints_of(skeleton, kind);
    return body && body_axes(*body)(1, 1) > upright;
}

} // namespace

bool simply_copies(const Skeleton& target, const Skeleton& source) {
    constexpr double least_shared = 0.8; // The rest may be end markers, or a root on the ground.
    std::vector<int> followed;
    for (const Bone& bone : target)
        followed.push_back(find_bone(source, bone.name));
    const double scale = size_ratio(target, source, followed);
    int shared = 0;
    bool is_same_build = true;
    for (int bone = 0; bone < count_of(target); ++bone) {
        const int parent = target[bone].parent;
        if (followed[bone] < 0)
            continue;
        ++shared;
        if (parent < 0 || followed[parent] < 0)
            continue;
        if (source[followed[bone]].parent != followed[parent])
            return false;
        const Vec3 own = target[bone].joint - target[parent].joint;
        const Vec3 theirs = scale * (source[followed[bone]].joint - source[followed[parent]].joint);
        constexpr double unseen = 0.01;
        is_same_build = is_same_build && (own - theirs).norm() <= unseen * own.norm() + 1e-6 * scale;
    }
    return shared >= least_shared * std::max(count_of(target), count_of(source)) &&
           (is_same_build || !stands_as_a_body(target));
}

Clip copied_clip(const Skeleton& target, const Skeleton& source, const Clip& clip, std::span<const int> followed) {
    const double scale = size_ratio(target, source, followed);
    Clip copy{clip.name};
    for (const Key& key : clip.keys) {
        const std::vector<Transform> moves = skinning_transforms(source, key.pose);
        Pose pose(target.size());
        for (int bone = 0; bone < count_of(target); ++bone) {
            const int other = followed[bone];
            if (other < 0)
                continue;
            pose[bone] = key.pose[other];
            if (target[bone].parent < 0 || followed[target[bone].parent] < 0) { // It takes over all that is above.
                pose[bone].rotation = Quat(moves[other].rotation());
                pose[bone].translation = moves[other] * source[other].joint - source[other].joint;
            }
            pose[bone].translation *= scale;
        }
        copy.keys.push_back({key.time - clip.keys[0].time, std::move(pose)});
    }
    return copy;
}

} // namespace marrow
