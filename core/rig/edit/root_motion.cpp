#include "core/rig/edit/root_motion.h"

#include "core/base/tree.h"
#include "core/rig/floor.h"

#include <algorithm>
#include <map>
#include <numbers>
#include <set>

namespace marrow {
namespace {

/// For each key, how far the trunk has turned about the vertical, without the swing of each step.
std::vector<double> steady_headings(const Skeleton& skeleton, int trunk, const Clip& clip) {
    constexpr double swing_seconds = 0.5; // To either side: about a step.
    std::vector<double> sums{0};
    double heading = 0;
    for (const Key& key : clip.keys) {
        const Quat turn(skinning_transforms(skeleton, key.pose)[trunk].rotation());
        heading += std::remainder(2 * std::atan2(turn.y(), turn.w()) - heading, 2 * std::numbers::pi);
        sums.push_back(sums.back() + heading);
    }
    const int count = count_of(clip.keys);
    const double seconds = std::max(swing_seconds, clip.keys.back().time - clip.keys.front().time);
    std::vector<double> steady;
    for (int key = 0; key < count; ++key) {
        const int half = std::min({static_cast<int>(swing_seconds * count / seconds), key, count - 1 - key});
        steady.push_back((sums[key + half + 1] - sums[key - half]) / (2 * half + 1));
    }
    return steady;
}

} // namespace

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
    const int hips = std::max(find_role(rig.skeleton, {BodyPart::Hips}), find_role(rig.skeleton, {BodyPart::Body}));
    return hips >= 0 ? hips : trunk;
}

void add_root_motion(Rig& rig) {
    add_root_motion(rig, RootTurn::None);
}

void add_root_motion(Rig& rig, RootTurn turn) {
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
                            .joint = {old[trunk].joint.x(), floor_height(rig), old[trunk].joint.z()},
                            .length = 0.1 * diagonal(rig.mesh.positions),
                            .id = unused_id(old)});
    std::map<const Pose*, double> headings;
    std::set<const Pose*> rooted; // The new bone stays where it is in these.
    for (Clip& clip : rig.clips) {
        clip.settle();
        const std::vector<double> steady =
            turn == RootTurn::Heading ? steady_headings(old, trunk, clip) : std::vector<double>(clip.keys.size());
        for (int key = 0; key < count_of(clip.keys); ++key) {
            headings[&clip.keys[key].pose] = steady[key];
            if (clip.settings.root_motion == false)
                rooted.insert(&clip.keys[key].pose);
        }
    }
    for (Pose* pose : all_poses(rig)) {
        if (rooted.contains(pose)) {
            pose->emplace_back();
            continue;
        }
        std::vector<Transform> transforms = skinning_transforms(old, *pose);
        const auto travel_of = [&](int bone) -> Vec3 {
            return (transforms[bone] * old[bone].joint - old[bone].joint).cwiseProduct(Vec3(1, 0, 1));
        };
        const Vec3 travel = travel_of(trunk);
        for (const int bone : above) { // A root of the artist's rides along, instead of being left behind.
            if (!deforms[bone])
                transforms[bone].pretranslate(travel - travel_of(bone));
        }
        const Vec3& pivot = rig.skeleton[added].joint;
        const Eigen::AngleAxisd heading(headings[pose], Vec3::UnitY());
        transforms.emplace_back(Eigen::Translation3d(pivot + travel) * heading * Eigen::Translation3d(-pivot));
        const Pose whole = pose_from_transforms(rig.skeleton, transforms);
        for (int bone = 0; bone < added; ++bone) {
            (*pose)[bone].translation = whole[bone].translation;
            if (old[bone].parent < 0)
                (*pose)[bone].rotation = heading.inverse() * (*pose)[bone].rotation;
        }
        pose->push_back(whole.back());
    }
    sort_bones(rig);
}

} // namespace marrow
