#include "core/animate/springs.h"

#include "core/animate/clip_edits.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/rig/colliders.h"
#include "core/rig/edit/root_motion.h"

#include <algorithm>
#include <cctype>
#include <numbers>
#include <utility>

namespace marrow {
namespace {

constexpr double step_seconds = 1.0 / 60; // As VRM's terms are meant.
constexpr double warm_up_seconds = 1.5;
constexpr double longest_skip = 0.3; // In seconds. A longer one is a jump on the timeline, and no late frame.

/// Set by eye, on walks and jumps.
struct Springiness {
    BodyPart part;
    std::string_view word; ///< In an artist's name for such a bone.
    double hertz;          ///< At which one bone would swing.
    double drag;
    double weight; ///< Gravity, as a part of the stiffness.
};

constexpr std::array springy_parts{
    Springiness{BodyPart::Hair, "hair", 2.2, 0.2, 0.2},     Springiness{BodyPart::Tail, "tail", 3.2, 0.3, 0},
    Springiness{BodyPart::Ear, "", 3.5, 0.22, 0},           Springiness{BodyPart::Cape, "cape", 1.7, 0.2, 0.4},
    Springiness{BodyPart::Cape, "cloak", 1.7, 0.2, 0.4},    Springiness{BodyPart::Skirt, "skirt", 2.8, 0.3, 0.15},
    Springiness{BodyPart::Antenna, "antenna", 3.5, 0.15, 0}};

/// Null if it is none of those.
const Springiness* springiness_of(const Bone& bone) {
    std::string name = bone.name;
    std::ranges::transform(name, name.begin(), [](unsigned char letter) { return std::tolower(letter); });
    const auto found = std::ranges::find_if(springy_parts, [&](const Springiness& kind) {
        return bone.role.is_known() ? bone.role.part == kind.part
                                    : !kind.word.empty() && name.find(kind.word) != std::string::npos;
    });
    return found == springy_parts.end() ? nullptr : &*found;
}

} // namespace

Spring usual_spring(const Bone& bone, BodyPart part) {
    const auto found = std::ranges::find(springy_parts, part, &Springiness::part);
    const Springiness& kind = found == springy_parts.end() ? springy_parts[0] : *found;
    // A step moves the tip by stiffness · dt toward its place, so ω² = stiffness / (length · dt).
    const double stiffness = std::pow(2 * std::numbers::pi * kind.hertz, 2) * step_seconds * bone.length;
    constexpr double tip_radius = 0.1; // In its lengths.
    return {bone.id, stiffness, kind.drag, kind.weight * stiffness, tip_radius * bone.length};
}

void set_springy(Rig& rig, int bone, bool swings) {
    const std::vector<int> parents = parents_of(rig.skeleton);
    for (int index = bone; index < rig.bone_count(); ++index) {
        const Bone& own = rig.skeleton[index];
        if (!descends_from(parents, index, bone))
            continue;
        std::erase_if(rig.springs, [&](const Spring& spring) { return spring.bone_id == own.id; });
        if (swings && own.parent >= 0 && own.length > 0)
            rig.springs.push_back(usual_spring(own, own.role.part));
    }
}

std::vector<Warning> add_springs(Rig& rig) {
    for (const Bone& bone : rig.skeleton) {
        const Springiness* kind = springiness_of(bone);
        if (kind != nullptr && bone.parent >= 0 && bone.length > 0 &&
            std::ranges::count(rig.springs, bone.id, &Spring::bone_id) == 0)
            rig.springs.push_back(usual_spring(bone, kind->part));
    }
    if (!rig.springs.empty())
        return {};
    return {{.kind = WarningKind::UnusedOption,
             .cause = "Nothing swings, as it has no bones for hair, a tail, ears, a cape or a skirt."}};
}

SpringSimulation::SpringSimulation(const Rig& rig) : skeleton_(rig.skeleton), carrier_(trunk_bone(rig)) {
    const std::vector<Collider> of_body = body_colliders(rig);
    for (const Spring& spring : rig.springs) {
        const int bone = find_bone_id(skeleton_, spring.bone_id);
        if (bone < 0 || spring_tip(skeleton_, spring) == skeleton_[bone].joint)
            continue;
        Tip& tip = tips_.emplace_back(Tip{spring, bone, spring_tip(skeleton_, spring)});
        for (const Collider& collider : spring.chain.empty() ? of_body : rig.colliders) {
            if (!spring.chain.empty() && std::ranges::count(spring.collider_groups, collider.group) == 0)
                continue;
            const int owner = find_bone_id(skeleton_, collider.bone_id);
            // What was modelled within a capsule may stay where it is.
            tip.capsules.push_back(
                {owner, skeleton_[owner].joint + collider.from, skeleton_[owner].joint + collider.to,
                 std::min(collider.radius + spring.radius, distance_to_axis(skeleton_, collider, tip.bound))});
        }
    }
    std::ranges::sort(tips_, {}, &Tip::bone);
}

void SpringSimulation::restart(const Pose& pose) {
    const std::vector<Transform> moves = skinning_transforms(skeleton_, pose);
    for (Tip& tip : tips_)
        tip.place = tip.before = moves[tip.bone] * tip.bound;
    carrier_place_ = moves[carrier_] * skeleton_[carrier_].joint;
}

Pose SpringSimulation::swung(Pose pose, bool moves_tips, double lead) {
    const std::vector<Transform> keyed = skinning_transforms(skeleton_, pose);
    const Vec3 carried = keyed[carrier_] * skeleton_[carrier_].joint - carrier_place_;
    std::vector<Transform> swings(skeleton_.size(), Transform::Identity()); // After the keyed motion.
    auto tip = tips_.begin();
    for (int index = 0; index < count_of(skeleton_) && tip != tips_.end(); ++index) {
        const Bone& bone = skeleton_[index];
        if (bone.parent >= 0)
            swings[index] = swings[bone.parent];
        if (tip->bone != index)
            continue;
        const Vec3 joint = swings[index] * keyed[index] * bone.joint;
        const Vec3 wanted = swings[index] * keyed[index] * tip->bound - joint;
        const auto at_length = [&](const Vec3& point) -> Vec3 {
            return joint + wanted.norm() * (point - joint).normalized();
        };
        Vec3 next = tip->place + lead * (tip->place - tip->before);
        if (moves_tips)
            next +=
                carried + (1 - tip->spring.drag) * (tip->place - tip->before - carried) +
                step_seconds * (tip->spring.stiffness * wanted.normalized() + tip->spring.gravity * tip->spring.down);
        next = at_length(next);
        for (const auto& [other, bound_from, bound_to, radius] : tip->capsules) {
            const Vec3 from = keyed[other] * bound_from;
            const Vec3 to = keyed[other] * bound_to;
            const Vec3 nearest = from + along_segment(next, from, to) * (to - from);
            if ((next - nearest).norm() < radius)
                next = at_length(nearest + radius * (next - nearest).normalized());
        }
        if (moves_tips)
            tip->before = std::exchange(tip->place, next);
        const Quat turn = turn_between(wanted, next - joint);
        const Quat above(bone.parent < 0 ? Mat3::Identity()
                                         : nearest_rotation((swings[index] * keyed[bone.parent]).linear()));
        pose[index].rotation = (above.conjugate() * turn * above * pose[index].rotation).normalized();
        swings[index] = Eigen::Translation3d(joint) * turn * Eigen::Translation3d(-joint) * swings[index];
        while (tip != tips_.end() && tip->bone == index)
            ++tip;
    }
    if (moves_tips)
        carrier_place_ += carried;
    return pose;
}

void SpringSimulation::run_until(const Clip& clip, double time) {
    while (time_ && *time_ + step_seconds < time + step_seconds / 2)
        swung(clip.sample(*time_ += step_seconds), true);
}

Pose SpringSimulation::pose_at(const Clip& clip, double time) {
    const double end = clip.keys.back().time;
    if (time_ && time < *time_ - step_seconds && end - *time_ + time < longest_skip) { // Round the end.
        run_until(clip, end);
        const Transform back = skinning_transforms(skeleton_, clip.keys.front().pose)[carrier_] *
                               skinning_transforms(skeleton_, clip.keys.back().pose)[carrier_].inverse();
        for (Tip& tip : tips_) {
            tip.place = back * tip.place;
            tip.before = back * tip.before;
        }
        carrier_place_ = back * carrier_place_;
        time_ = *time_ - end;
    }
    if (!time_ || time < *time_ - step_seconds || time > *time_ + longest_skip) {
        time_ = time - warm_up_seconds;
        restart(clip.sample(time - warm_up_seconds));
    }
    run_until(clip, time);
    return swung(clip.sample(time), false, (time - time_.value_or(time)) / step_seconds);
}

void bake_springs(Rig& rig) {
    if (rig.springs.empty())
        return;
    const SpringSimulation at_rest(rig);
    for (Clip& clip : rig.clips) {
        if (clip.kind != ClipKind::Motion || clip.name == examples_clip || clip.keys.size() < 2)
            continue;
        SpringSimulation simulation = at_rest;
        const Clip keyed = clip;
        const bool loops = is_cycle(rig, keyed);
        constexpr int most_passes = 6;
        const double passes = loops ? 1 + std::ceil(warm_up_seconds / keyed.keys.back().time) : 1;
        for (int pass = 0; pass < std::min<double>(passes, most_passes); ++pass) {
            for (Key& key : clip.keys)
                key.pose = simulation.pose_at(keyed, key.time);
        }
        for (const Spring& spring : loops ? std::span(rig.springs) : std::span<Spring>()) {
            const int bone = find_bone_id(rig.skeleton, spring.bone_id);
            clip.keys.back().pose[bone].rotation = clip.keys.front().pose[bone].rotation;
        }
    }
    rig.springs.clear();
}

} // namespace marrow
