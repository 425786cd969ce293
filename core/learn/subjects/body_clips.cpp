#include "core/learn/subjects/body_clips.h"

#include "core/rig/shape_space.h"

#include <algorithm>

namespace marrow {
namespace {

std::string numbered(const std::string& stem, int number) {
    return stem + (number < 10 ? "0" : "") + std::to_string(number);
}

/// Also gives the clip a name that no other has.
void add_still(Rig& rig, ClipKind kind, const std::string& wanted, Pose pose) {
    Clip clip{.name = wanted, .kind = kind};
    for (int number = 2; rig.find_clip(clip.name) != nullptr; ++number)
        clip.name = wanted + "_" + std::to_string(number);
    clip.append(std::move(pose));
    rig.clips.push_back(std::move(clip));
}

std::string body_name(const Example& example) {
    const std::string file = example.short_name();
    return body_clip_prefix + (example.subject.empty() ? file.substr(0, file.rfind('.')) : example.subject);
}

/// `pose` with the bones of the other kind back in the bind pose.
Pose only(bool shape_bones, Pose pose, const Skeleton& skeleton) {
    for (std::size_t bone = 0; bone < pose.size(); ++bone)
        pose[bone] = skeleton[bone].shapes == shape_bones ? pose[bone] : BonePose();
    return pose;
}

/// Where a pose puts the ends of the bones, as seen from the root.
Points posture(const Skeleton& skeleton, Pose pose) {
    pose[0] = {};
    const std::vector<Transform> transforms = skinning_transforms(skeleton, pose);
    Points tails(3, skeleton.size());
    for (int bone = 0; bone < count_of(skeleton); ++bone)
        tails.col(bone) = transforms[bone] * skeleton[bone].tail();
    return tails;
}

/// Subjects mostly strike the same poses in turn, so the nth clip is the first nth example. Clips for the other
/// examples follow, where they are unlike all that came before.
void add_pose_clips(Rig& rig, std::span<const ExampleSet> subjects) {
    const double alike = 0.15 * diagonal(rig.mesh.positions);
    std::vector<Points> postures;
    for (const bool in_turn : {true, false}) {
        int key = 0;
        for (const ExampleSet& subject : subjects) {
            for (int example = 0; example < subject.size(); ++example) {
                Pose pose = only(false, rig.clips[0].keys[key++].pose, rig.skeleton);
                Points own = posture(rig.skeleton, pose);
                const auto is_alike = [&](const Points& other) {
                    return (other - own).colwise().norm().maxCoeff() < alike;
                };
                if (in_turn ? example < count_of(postures) : std::ranges::any_of(postures, is_alike))
                    continue;
                postures.push_back(std::move(own));
                add_still(rig, ClipKind::Pose, numbered(pose_clip_prefix, count_of(postures)), std::move(pose));
            }
        }
    }
}

} // namespace

std::string shape_bone_name(int number) {
    return numbered(shape_prefix, number);
}

void add_body_clip(Rig& rig, const Example& example, Pose build) {
    add_still(rig, ClipKind::Body, body_name(example), std::move(build));
}

void set_combined_clips(Rig& rig, std::span<const Clip> played, std::span<const ExampleSet> subjects) {
    rig.clips = {{examples_clip}};
    for (int subject = 0; subject < count_of(subjects); ++subject) {
        const Clip& own = played[subject];
        add_body_clip(rig, subjects[subject][0], only(true, own.keys[0].pose, rig.skeleton));
        for (const auto& key : own.keys) {
            Pose pose = key.pose;
            for (int bone = 0; bone < rig.bone_count(); ++bone)
                pose[bone] = rig.skeleton[bone].shapes ? own.keys[0].pose[bone] : pose[bone]; // Equal to the bit.
            rig.clips[0].append(std::move(pose));
        }
    }
    add_pose_clips(rig, subjects);
}

} // namespace marrow
