#include "core/animate/bone_map.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/error.h"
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

} // namespace

BoneMap suggest_bone_map(const Skeleton& target, const MotionSource& source) {
    Skeleton own = target;
    const BodyKind kind = recognise_roles(own);
    const ReferencePose reference = reference_pose(source, source.clips.at(0));
    BoneMap map;
    if (kind == BodyKind::Free || reference.kind == BodyKind::Free) {
        for (const Bone& bone : target) {
            if (find_bone(source.skeleton, bone.name) >= 0)
                map[bone.name] = bone.name;
        }
        return map;
    }
    if (kind != reference.kind)
        refuse_other_body(source, reference, kind);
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
