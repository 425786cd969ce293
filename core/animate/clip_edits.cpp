#include "core/animate/clip_edits.h"

#include "core/anatomy/anatomy.h"
#include "core/animate/clip_origin.h"
#include "core/animate/grounding.h"
#include "core/base/assertion.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/rig/edit/root_motion.h"

namespace marrow {
namespace {

/// Where the bone that carries the body is in each key, from where it is bound.
std::vector<Vec3> travel_in(const Rig& rig, const Clip& clip) {
    const int carrier = trunk_bone(rig);
    const Vec3& joint = rig.skeleton[carrier].joint;
    std::vector<Vec3> path;
    for (const Key& key : clip.keys)
        path.emplace_back(skinning_transforms(rig.skeleton, key.pose)[carrier] * joint - joint);
    return path;
}

/// Moves the whole body: by the top bone if that travels at all, and otherwise by the one that carries the trunk.
void shift_body(const Rig& rig, Clip& clip, std::span<const Vec3> shifts) {
    const std::vector<int> above = path_to_root(parents_of(rig.skeleton), trunk_bone(rig));
    const bool top_travels =
        std::ranges::any_of(clip.keys, [&](const Key& key) { return !key.pose[above.back()].translation.isZero(); });
    const int bone = top_travels ? above.back() : above.front();
    const int parent = rig.skeleton[bone].parent;
    for (int key = 0; key < count_of(clip.keys); ++key) {
        Pose& pose = clip.keys[key].pose;
        pose[bone].translation +=
            parent < 0 ? shifts[key] : skinning_transforms(rig.skeleton, pose)[parent].linear().inverse() * shifts[key];
    }
}

/// Each bone's twin, or itself.
std::vector<int> twins_of(Skeleton skeleton) {
    const Skeleton given = skeleton;
    pair_bones_by_name(skeleton);
    std::vector<int> twins;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const Role& role = given[bone].role;
        const int by_role = role.is_known() ? find_role(given, role.mirrored()) : -1;
        const int known = by_role >= 0 ? by_role : given[bone].twin >= 0 ? given[bone].twin : skeleton[bone].twin;
        twins.push_back(known >= 0 ? known : bone);
    }
    return twins;
}

} // namespace

Clip trimmed(const Clip& clip, double from, double to) {
    MARROW_ASSERT(from <= to);
    constexpr double same_time = 1e-6; // In seconds: far less than a frame, and more than rounding.
    Clip part = clip;
    part.keys = {{0, clip.sample(from), false, clip.sample_morphs(from)}};
    for (const Key& key : clip.keys) {
        if (key.time > from + same_time && key.time < to - same_time)
            part.keys.emplace_back(key).time -= from;
    }
    if (to > from + same_time)
        part.keys.push_back({to - from, clip.sample(to), false, clip.sample_morphs(to)});
    return part;
}

Clip held_in_place(const Rig& rig, Clip clip) {
    std::vector<Vec3> shifts = travel_in(rig, clip);
    std::vector<double> times;
    for (const Key& key : clip.keys)
        times.push_back(key.time);
    shifts = steady_travel(shifts, times);
    for (Vec3& shift : shifts)
        shift = -shift;
    shift_body(rig, clip, shifts);
    return clip;
}

Clip started_at_origin(const Rig& rig, Clip clip) {
    const Vec3 start = travel_in(rig, clip)[0];
    shift_body(rig, clip, std::vector<Vec3>(clip.keys.size(), Vec3(-start.x(), 0, -start.z())));
    return clip;
}

Clip looped(const Rig& rig, Clip clip) {
    constexpr double least_turn = 0.5; // In radians.
    const std::vector<int> carriers = path_to_root(parents_of(rig.skeleton), trunk_bone(rig));
    const Key first = clip.keys.front();
    const Key last = clip.keys.back();
    if (!(last.time > first.time))
        return clip;
    const std::vector<Vec3> travel = travel_in(rig, clip);
    std::vector<Vec3> rises;
    for (Key& key : clip.keys) {
        const double share = (key.time - first.time) / (last.time - first.time);
        for (int bone = 0; bone < rig.bone_count(); ++bone) {
            const bool carries = std::ranges::count(carriers, bone) > 0;
            Quat wanted = first.pose[bone].rotation;
            if (const Quat turn = last.pose[bone].rotation * wanted.conjugate(); carries) {
                const Quat yaw = Quat(turn.w(), 0, turn.y(), 0).normalized(); // Its twist about the vertical.
                wanted = yaw.angularDistance(Quat::Identity()) > least_turn ? yaw * wanted : wanted;
            }
            BonePose& own = key.pose[bone];
            own.rotation *= Quat::Identity().slerp(share, last.pose[bone].rotation.conjugate() * wanted);
            own.scale += share * (first.pose[bone].scale - last.pose[bone].scale);
            if (!carries)
                own.translation += share * (first.pose[bone].translation - last.pose[bone].translation);
        }
        for (std::size_t morph = 0; morph < key.morph_weights.size(); ++morph)
            key.morph_weights[morph] +=
                static_cast<float>(share) * (first.morph_weights.at(morph) - last.morph_weights.at(morph));
        rises.emplace_back(0, share * (travel.front().y() - travel.back().y()), 0);
    }
    shift_body(rig, clip, rises);
    return clip;
}

Clip mirrored(const Rig& rig, Clip clip) {
    const std::vector<int> twins = twins_of(rig.skeleton);
    Mat3 scatter = 1e-12 * Vec3::UnitX() * Vec3::UnitX().transpose(); // Without twins, the mirror is square to X.
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const Vec3 across = rig.skeleton[twins[bone]].joint - rig.skeleton[bone].joint;
        scatter += across * across.transpose();
    }
    const Plane mirror{principal_axes(scatter).col(0), 0};
    for (Key& key : clip.keys) {
        const Pose given = key.pose;
        for (int bone = 0; bone < rig.bone_count(); ++bone) {
            BonePose& own = key.pose[bone] = given[twins[bone]];
            own.rotation.vec() = -mirror.reflect_direction(own.rotation.vec()); // An axis is a pseudovector.
            own.translation = mirror.reflect_direction(own.translation);
        }
    }
    return clip;
}

bool is_cycle(const Rig& rig, const Clip& clip) {
    if (clip.settings.loops)
        return *clip.settings.loops;
    if (clip.origin && !clip.origin->built_in.empty() && !clip.settings.trim)
        return true;
    constexpr double unseen = 0.05; // In radians.
    const std::vector<int> carriers = path_to_root(parents_of(rig.skeleton), trunk_bone(rig));
    return std::ranges::all_of(all_indices(rig.bone_count()), [&](int bone) {
        return std::ranges::count(carriers, bone) > 0 ||
               clip.keys.front().pose[bone].rotation.angularDistance(clip.keys.back().pose[bone].rotation) < unseen;
    });
}

std::string unused_clip_name(const Rig& rig, const std::string& wanted) {
    std::string name = wanted;
    for (int number = 2; rig.find_clip(name) != nullptr; ++number)
        name = wanted + " " + std::to_string(number);
    return name;
}

} // namespace marrow
