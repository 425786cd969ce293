#include "core/rig/edit/inheritance.h"

#include <algorithm>
#include <utility>

namespace marrow {
namespace {

int parent_id(const Skeleton& skeleton, const Bone& bone) {
    return bone.parent < 0 ? -1 : skeleton[bone.parent].id;
}

/// A new bone moves with its parent.
Clip carry_clip(Clip clip, const Skeleton& from, const Skeleton& to) {
    for (Key* key : all_keys(clip)) {
        const std::vector<Transform> before = skinning_transforms(from, key->pose);
        std::vector<Transform> after;
        for (const Bone& bone : to) {
            const int same = find_bone_id(from, bone.id);
            after.push_back(same >= 0 ? before[same] : bone.parent >= 0 ? after[bone.parent] : before[0]);
        }
        key->pose = pose_from_transforms(to, after);
    }
    return clip;
}

} // namespace

std::vector<Key*> all_keys(Clip& clip) {
    std::vector<Key*> all;
    for (std::vector<Key>* keys : {&clip.keys, &clip.uncut_keys}) {
        for (Key& key : *keys)
            all.push_back(&key);
    }
    return all;
}

bool has_same_tree(const Skeleton& a, const Skeleton& b) {
    return a.size() == b.size() && std::ranges::all_of(a, [&](const Bone& bone) {
               const int same = find_bone_id(b, bone.id);
               return same >= 0 && parent_id(a, bone) == parent_id(b, b[same]);
           });
}

void inherit_names(Skeleton& skeleton, const Skeleton& origin) {
    for (Bone& bone : skeleton) {
        const Bone& same = origin[find_bone_id(origin, bone.id)];
        bone.name = same.name;
        bone.role = same.role;
        bone.has_typed_name = same.has_typed_name;
        bone.is_added = same.is_added;
        bone.has_chosen_kind = same.has_chosen_kind;
        bone.twin = same.twin < 0 ? -1 : find_bone_id(skeleton, origin[same.twin].id);
    }
}

void inherit_locked_names(Skeleton& skeleton, const Skeleton& origin) {
    for (Bone& bone : skeleton) {
        if (const int same = find_bone_id(origin, bone.id); same >= 0 && bone.locks.name) {
            bone.name = origin[same].name;
            bone.role = origin[same].role;
            bone.has_typed_name = origin[same].has_typed_name;
            bone.is_added = origin[same].is_added;
        }
    }
}

void match_morph_keys(std::vector<Clip>& clips, const MorphTargets& from, const MorphTargets& to) {
    if (std::ranges::equal(from, to, {}, &MorphTarget::name, &MorphTarget::name))
        return;
    for (Clip& clip : clips) {
        for (Key* key : all_keys(clip)) {
            const std::vector<float> before = std::exchange(key->morph_weights, {});
            if (before.empty())
                continue;
            for (const MorphTarget& morph : to) {
                const auto same = std::ranges::find(from, morph.name, &MorphTarget::name);
                key->morph_weights.push_back(same == from.end() ? morph.weight : before[same - from.begin()]);
            }
        }
    }
}

void inherit_edits(Rig& rig, const Rig& origin) {
    for (Bone& bone : rig.skeleton) {
        if (const int same = find_bone_id(origin.skeleton, bone.id); same >= 0 && bone.locks.joint) {
            bone.joint = origin.skeleton[same].joint;
            if (bone.locks.structure && bone.locks.name) {
                bone.axes = origin.skeleton[same].axes;
                bone.length = origin.skeleton[same].length;
            }
        }
    }
    rig.painted = origin.painted;
    rig.body = origin.body;
    rig.removed_roles = origin.removed_roles;
    inherit_rules(rig, origin);
    for (const Clip& clip : origin.clips) {
        if (rig.find_clip(clip.name) == nullptr)
            rig.clips.push_back(carry_clip(clip, origin.skeleton, rig.skeleton));
    }
}

} // namespace marrow
