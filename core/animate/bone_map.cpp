#include "core/animate/bone_map.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/error.h"
#include "core/base/words.h"

namespace marrow {
namespace {

/// What hangs from a body swings in its own way, so another's motion would not suit it.
bool takes_motion(BodyPart part) {
    return part != BodyPart::None && part != BodyPart::Root && part <= BodyPart::Tail && part != BodyPart::Eye &&
           part != BodyPart::Jaw;
}

std::string body_name(BodyKind kind) {
    return kind == BodyKind::Humanoid ? "humanoid" : "quadruped";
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
    if (kind != reference.kind) {
        std::vector<std::string> arms;
        for (const Side side : both_sides)
            arms.push_back(reference.skeleton[find_role(reference.skeleton, {BodyPart::UpperArm, side})].name);
        throw InputError(
            source.name,
            "moves a " + body_name(reference.kind) + ", with " + list_in_words(arms) + " as its " +
                (kind == BodyKind::Humanoid ? "front legs" : "arms") + ", and the rig is a " + body_name(kind),
            "Use a motion for a " + body_name(kind) + ", or pair the bones yourself in a bone map (--map).");
    }
    for (const Bone& bone : own) {
        const std::vector<int> theirs = chain_of(reference.skeleton, bone.role.part, bone.role.side);
        if (!takes_motion(bone.role.part) || theirs.empty())
            continue;
        // A finger is counted from its root, as some rigs add its tip. Other chains end together.
        const int count = count_of(chain_of(own, bone.role.part, bone.role.side));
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
