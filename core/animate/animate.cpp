#include "core/animate/animate.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/body_retargeting.h"
#include "core/animate/clip_edits.h"
#include "core/animate/creature/chain_retargeting.h"
#include "core/animate/grounding.h"
#include "core/animate/same_skeleton.h"
#include "core/animate/standing_rig.h"
#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/words.h"

namespace marrow {
namespace {

bool follows_namesakes(const Skeleton& target, const Skeleton& source, std::span<const int> followed) {
    return std::ranges::all_of(all_indices(count_of(target)), [&](int bone) {
        return followed[bone] < 0 || source[followed[bone]].name == target[bone].name;
    });
}

/// Each source bone gets the role of the first bone that follows it. The eyes and the jaw lead none, and keep theirs.
std::vector<Role> roles_by_map(const Skeleton& target, std::span<const int> followed, const Skeleton& source) {
    std::vector<Role> roles;
    for (const Bone& bone : source) {
        const Role own = bone.role.is_known() ? bone.role : role_from_name(bone.name);
        roles.push_back(group_of(own.part) == PartGroup::Face ? own : Role());
    }
    for (int bone = count_of(target) - 1; bone >= 0; --bone) {
        if (followed[bone] >= 0)
            roles[followed[bone]] = target[bone].role;
    }
    return roles;
}

void require_mapped(const Rig& target, std::span<const int> followed, const std::string& subject, bool is_given) {
    const BodyPlan* plan = find_plan(target.body);
    std::vector<std::string> missing;
    for (int bone = 0; bone < target.bone_count(); ++bone) {
        if (followed[bone] < 0 && (plan == nullptr || plan->needs(target.skeleton[bone].role)))
            missing.push_back(target.skeleton[bone].name);
    }
    constexpr int least_share = 4; // One in so many of a creature's bones must follow. Its wings need not walk.
    const int allowed = plan == nullptr ? target.bone_count() - 1 - target.bone_count() / least_share : 0;
    if (std::ranges::max(followed) < 0 || (!is_given && count_of(missing) > allowed))
        throw InputError(subject, "Marrow cannot tell which of its bones should move " + list_in_words(missing),
                         "Pair them in a bone map: in the window, or with --map.");
}

Clip clip_of(std::span<const WorldPose> poses, const Clip& source) {
    Clip played{source.name, std::vector<Key>(poses.size())};
    parallel_for(count_of(poses), 256, [&](int key) {
        played.keys[key] = {source.keys[key].time - source.keys[0].time, poses[key].pose()};
    });
    return played;
}

/// As one body on another of its plan, if the map makes them so, and otherwise chain by chain.
Clip retargeted(const Rig& target, const MotionSource& source, const Clip& clip, const std::vector<int>& followed,
                bool in_place) {
    if (target.body != BodyKind::Free) {
        const ReferencePose reference =
            reference_pose(source, clip, roles_by_map(target.skeleton, followed, source.skeleton));
        if (body_joints_of(reference.skeleton, reference.kind))
            return clip_of(retarget_body(target, source, clip, followed, reference, in_place), clip);
    }
    const Creature creature(target);
    const Clip played = clip_of(retarget_creature(creature, source, clip, {source, clip}, followed), clip);
    return in_place ? held_in_place(target, played) : played;
}

} // namespace

Rig with_motion(Rig rig, const MotionSource& source, const Clip& clip, const AnimateOptions& options) {
    MARROW_ASSERT(!clip.keys.empty() && clip.keys[0].pose.size() == source.skeleton.size());
    const StandingRig standing(rig);
    const std::vector<int> followed =
        resolve_bone_map(options.map ? *options.map : suggest_bone_map(rig, source), rig.skeleton, source);
    const bool is_same = simply_copies(rig.skeleton, source.skeleton);
    if (!is_same || std::ranges::max(followed) < 0)
        require_mapped(standing.rig, followed, source.name, options.map.has_value());
    const bool has_no_body = standing.rig.body == BodyKind::Free && !is_creature(rig.skeleton);
    if (!follows_namesakes(rig.skeleton, source.skeleton, followed) || !(is_same || has_no_body))
        return standing.with_clip(std::move(rig), retargeted(standing.rig, source, clip, followed, options.in_place));
    const Clip copy = standing.stood(copied_clip(rig.skeleton, source.skeleton, clip, followed));
    return standing.with_clip(std::move(rig), options.in_place ? held_in_place(standing.rig, copy) : copy);
}

} // namespace marrow
