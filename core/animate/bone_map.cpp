#include "core/animate/bone_map.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/creature/chain_retargeting.h"
#include "core/animate/same_skeleton.h"
#include "core/animate/standing_rig.h"
#include "core/base/error.h"
#include "core/base/tree.h"
#include "core/base/words.h"

namespace marrow {
namespace {

/// What hangs from a body swings in its own way, so another's motion would not suit it.
bool takes_motion(const Role& role) {
    return is_standard(role) || is_finger(role.part) || role.part == BodyPart::Tail;
}

[[noreturn]] void refuse_other_body(const MotionSource& source, const ReferencePose& reference, BodyKind target) {
    const BodyPlan& plan = *find_plan(reference.kind);
    std::vector<std::string> tops;
    for (const PlanChain* limb : {&plan.front_limb(), &plan.twin(plan.front_limb())})
        tops.push_back(reference.skeleton[find_role(reference.skeleton, limb->role(limb_top))].name);
    throw InputError(source.name,
                     "moves a " + plan.name + ", with " + list_in_words(tops) + " as its " + plan.front_limb().noun +
                         "s, and the rig is a " + body_name(target),
                     "Use a motion for a " + body_name(target) + ", or pair the bones yourself in a bone map (--map).");
}

BoneMap map_by_names(const Skeleton& target, const Skeleton& source) {
    BoneMap map;
    for (const Bone& bone : target) {
        if (find_bone(source, bone.name) >= 0)
            map[bone.name] = bone.name;
    }
    return map;
}

/// A standard body takes a creature's motion only if both stand on as many legs.
BoneMap map_by_chains(const Rig& standing, const MotionSource& source) {
    const Creature own(standing);
    const SourceCreature theirs(source, source.clips.at(0));
    BoneMap map;
    if (standing.body != BodyKind::Free &&
        own.plan.limbs_of(LimbKind::Leg).size() != theirs.body->plan.limbs_of(LimbKind::Leg).size())
        return map;
    const std::vector<int> followed = match_chains(own, *theirs.body);
    for (int bone = 0; bone < standing.bone_count(); ++bone) {
        if (followed[bone] >= 0)
            map[standing.skeleton[bone].name] = source.skeleton[followed[bone]].name;
    }
    return map;
}

/// Where the pelvis hangs beside the spine, as in MMD, it turns the legs and the bone above both does not.
int pelvis_of(const Skeleton& skeleton) {
    const std::vector<int> parents = parents_of(skeleton);
    int fork = find_role(skeleton, {BodyPart::Thigh, Side::Left});
    while (fork >= 0 && !descends_from(parents, find_role(skeleton, {BodyPart::Thigh, Side::Right}), fork))
        fork = parents[fork];
    return fork >= 0 && !skeleton[fork].role.is_known() ? fork : find_role(skeleton, {BodyPart::Hips});
}

} // namespace

BoneMap suggest_bone_map(const Skeleton& target, const MotionSource& source) {
    return suggest_bone_map(Rig{{}, target, {}}, source);
}

BoneMap suggest_bone_map(const Rig& target, const MotionSource& source) {
    BoneMap namesakes = map_by_names(target.skeleton, source.skeleton);
    if (target.skeleton.empty() || simply_copies(target.skeleton, source.skeleton))
        return namesakes;
    const Rig standing = StandingRig(target).rig;
    const Skeleton& own = standing.skeleton;
    const ReferencePose reference = reference_pose(source, source.clips.at(0));
    if (standing.body == BodyKind::Free || reference.kind == BodyKind::Free) {
        // Marrow gives all creatures' bones the same few names, so those say nothing.
        const bool names_serve = 2 * count_of(namesakes) >= target.bone_count() && !is_creature(source.skeleton);
        return names_serve ? namesakes : map_by_chains(standing, source);
    }
    if (standing.body != reference.kind)
        refuse_other_body(source, reference, standing.body);
    BoneMap map;
    for (const Bone& bone : own) {
        const std::vector<int> theirs = segments_of(reference.skeleton, bone.role);
        if (!takes_motion(bone.role) || theirs.empty())
            continue;
        // A finger is counted from its root, as some rigs add its tip. Other chains end together:
        // source segment = round((segment + 1) * source count / count) - 1
        const int count = count_of(segments_of(own, bone.role));
        const int segment = is_finger(bone.role.part)
                                ? bone.role.segment
                                : ((bone.role.segment + 1) * count_of(theirs) + count / 2) / count - 1;
        if (segment < count_of(theirs))
            map[bone.name] = source.skeleton[theirs[std::max(0, segment)]].name;
        if (bone.role.part == BodyPart::Hips)
            map[bone.name] = source.skeleton[pelvis_of(reference.skeleton)].name;
    }
    return map;
}

std::vector<int> resolve_bone_map(const BoneMap& map, const Skeleton& target, const MotionSource& source) {
    std::vector<int> followed(target.size(), -1);
    std::vector<std::string> unknown;
    for (const auto& [own, theirs] : map) {
        if (find_bone(target, own) < 0 || find_bone(source.skeleton, theirs) < 0)
            unknown.push_back(find_bone(target, own) < 0 ? own : theirs);
        else
            followed[find_bone(target, own)] = find_bone(source.skeleton, theirs);
    }
    if (!unknown.empty())
        throw InputError(source.name,
                         "the bone map names " + list_in_words(unknown) + ", which the skeletons do not have",
                         "In the map, each bone of the rig comes first and the motion's second.");
    return followed;
}

} // namespace marrow
