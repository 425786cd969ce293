#include "core/animate/built_in_motions.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/animate.h"
#include "core/animate/clip_edits.h"
#include "core/animate/creature/creature_motions.h"
#include "core/animate/gaits.h"
#include "core/animate/standing_rig.h"
#include "core/base/error.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/base/words.h"

#include <map>
#include <numbers>

namespace marrow {
namespace {

/// Bones that bend together: the two sides, a whole spine or tail, all fingers; in a free skeleton, those at one depth.
std::vector<std::vector<int>> bending_groups(const Rig& rig) {
    const std::vector<int> parents = parents_of(rig.skeleton);
    const std::vector<bool> deforms = deforming_bones(rig);
    std::map<int, std::vector<int>> groups;
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const BodyPart part = is_finger(rig.skeleton[bone].role.part) ? BodyPart::Thumb : rig.skeleton[bone].role.part;
        if (parents[bone] >= 0 && deforms[bone] && !rig.skeleton[bone].shapes && part != BodyPart::Hips &&
            (rig.body == BodyKind::Free || part != BodyPart::None))
            groups[rig.body == BodyKind::Free ? count_of(path_to_root(parents, bone)) : static_cast<int>(part)]
                .push_back(bone);
    }
    std::vector<std::vector<int>> ordered;
    for (auto& [key, bones] : groups)
        ordered.push_back(std::move(bones));
    return ordered;
}

/// How far a joint bends forward and back, and to either side, in degrees.
Vec3 range_of(BodyPart part) {
    using enum BodyPart;
    if (part == Forearm || part == Shin)
        return {110, 0, 0};
    if (part == UpperArm || part == Thigh)
        return {60, 40, 40};
    return part == Spine || part == Shoulder || part == Neck ? Vec3(18, 12, 14) : Vec3(35, 35, 25);
}

Clip bend_each_joint(const Rig& rig, const std::string& name) {
    constexpr int keys_per_swing = 16;
    const Skeleton standard =
        rig.body == BodyKind::Free ? Skeleton() : standard_skeleton(*body_joints_of(rig.skeleton, rig.body));
    Clip clip{name};
    for (const std::vector<int>& group : bending_groups(rig)) {
        for (int key = 0; key < 2 * keys_per_swing; ++key) {
            const double swing = std::sin(2 * std::numbers::pi * key / keys_per_swing) * std::numbers::pi / 180;
            Pose pose(rig.skeleton.size());
            for (const int index : group) {
                const Bone& bone = rig.skeleton[index];
                const Vec3 range = range_of(bone.role.part);
                const bool is_hinge = range.z() == 0;
                if (is_hinge && key >= keys_per_swing)
                    continue;
                // An artist's bone may have any axes, so the standard ones say which way a limb bends.
                const int same = is_standard(bone.role) ? find_role(standard, bone.role) : -1;
                const double way = bone.role.part == BodyPart::Shin ? -1 : 1;
                const Vec3 angles =
                    is_hinge               ? Vec3(way * range.x() * std::sin(std::numbers::pi * key / keys_per_swing) *
                                                      std::numbers::pi / 180,
                                                  0, 0)
                    : key < keys_per_swing ? Vec3(swing * (swing > 0 ? range.x() : range.y()), 0, 0)
                                           : Vec3(0, 0, swing * range.z() * (bone.role.side == Side::Right ? -1 : 1));
                pose[index].rotation = from_rotation_vector((same < 0 ? bone.axes : standard[same].axes) * angles);
            }
            if (key < keys_per_swing || range_of(rig.skeleton[group[0]].role.part).z() > 0)
                clip.append(std::move(pose));
        }
    }
    clip.append(Pose(rig.skeleton.size()));
    return clip;
}

/// Those of its standard body, and whatever else its limbs allow, such as flight.
std::vector<std::string> motions_of(const Rig& standing) {
    std::vector<std::string> names = creature_motions(*creature_plan_of(standing.skeleton), standing.skeleton);
    std::vector<std::string> standard = built_in_motions(standing.body);
    std::erase_if(names, [&](const std::string& name) { return std::ranges::count(standard, name) > 0; });
    standard.insert(standard.end() - 1, names.begin(), names.end());
    return standard;
}

} // namespace

std::vector<std::string> built_in_motions(BodyKind kind) {
    std::vector<std::string> names;
    if (const BodyPlan* plan = find_plan(kind)) {
        for (const Gait& gait : plan->gaits)
            names.push_back(gait.name);
        names.insert(names.end(), plan->gestures.begin(), plan->gestures.end());
    }
    names.push_back(range_of_motion);
    return names;
}

std::vector<std::string> built_in_motions(const Rig& rig) {
    if (rig.skeleton.empty())
        return {};
    const bool needs_skin = !creature_plan_of(rig.skeleton);
    return motions_of((needs_skin ? StandingRig(rig) : StandingRig(Rig{{}, rig.skeleton, {}})).rig);
}

const std::vector<std::string>& all_built_in_motions() {
    static const std::vector<std::string> names{"walk", "trot", "run",  "fly",    "swim", "slither",      "idle",
                                                "wave", "jump", "turn", "crouch", "sit",  range_of_motion};
    return names;
}

bool is_built_in_motion(const std::string& name) {
    return std::ranges::count(all_built_in_motions(), name) > 0;
}

Rig with_built_in_motion(Rig rig, const std::string& name, const std::string& clip, bool in_place) {
    return with_built_in_motion(std::move(rig), name, clip, in_place, {});
}

Rig with_built_in_motion(Rig rig, const std::string& name, const std::string& clip, bool in_place,
                         const MotionStyle& style) {
    const StandingRig standing(rig);
    const Creature creature(standing.rig);
    if (const std::vector<std::string> suited = motions_of(standing.rig); std::ranges::count(suited, name) == 0)
        throw InputError(
            name, "is no motion for this rig, which has " + describe_plan(creature.plan),
            "It can play " + list_in_words(suited, count_of(suited)) + ", or a motion file." +
                (is_creature(rig.skeleton) ? " If a limb was taken for something else, change that first." : ""));
    if (name == range_of_motion) {
        rig.body = recognise_roles(rig.skeleton);
        rig.set_clip(bend_each_joint(rig, clip));
        return rig;
    }
    const BodyPlan* plan = find_plan(standing.rig.body);
    if (plan != nullptr && plan->is_person && std::ranges::count(built_in_motions(plan->kind), name) > 0) {
        MotionSource source = human_motion(name, style);
        source.clips[0].name = clip;
        return with_motion(std::move(rig), source, source.clips[0], {.in_place = in_place});
    }
    Clip made = creature_motion(creature, name, style);
    made.name = clip;
    return standing.with_clip(std::move(rig), in_place ? held_in_place(standing.rig, made) : made);
}

} // namespace marrow
