#include "core/autorig/kept_work.h"

#include "core/anatomy/role_finding.h"
#include "core/animate/clip_origin.h"
#include "core/autorig/kept_skeleton.h"
#include "core/autorig/kept_weights.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/words.h"
#include "core/predict/diffusion_weights.h"
#include "core/rig/colliders.h"
#include "core/rig/edit/inheritance.h"
#include "core/rig/edit/root_motion.h"
#include "core/rig/skinning/bone_fits.h"
#include "core/skin/object_rules.h"

namespace marrow {
namespace {

bool is_motion_clip(const Clip& clip) {
    return clip.name != examples_clip && clip.kind == ClipKind::Motion;
}

bool has_edited_bones(const Rig& rig) {
    return !rig.removed_roles.empty() || std::ranges::any_of(rig.skeleton, [](const Bone& bone) {
        return bone.is_added || bone.has_typed_name || bone.has_chosen_kind || bone.locks.joint || bone.locks.weights ||
               bone.locks.structure;
    });
}

/// In each key a bone moves its skin as the old one did. With S from the old bind pose to the new:
///     new transform = moved * old transform * S^-1
Clip carried_clip(Clip clip, const Rig& old, const Rig& rig, std::span<const int> sources,
                  std::span<const Transform> rebinding, const Transform& moved) {
    const int old_trunk = trunk_bone(old);
    const std::vector<Key*> keys = all_keys(clip);
    parallel_for(count_of(keys), 64, [&](int key) {
        const std::vector<Transform> before = skinning_transforms(old.skeleton, keys[key]->pose);
        std::vector<Transform> after;
        for (const Bone& bone : rig.skeleton) {
            const int own = sources[after.size()];
            const int source = own < 0 && bone.parent < 0 ? old_trunk : own;
            after.push_back(source < 0 ? after[bone.parent]
                                       : moved * before[source] * rebinding[source].inverse(Eigen::Isometry));
        }
        keys[key]->pose = pose_from_transforms(rig.skeleton, after);
    });
    std::vector<Clip> alone{std::move(clip)};
    match_morph_keys(alone, *old.mesh.morphs, *rig.mesh.morphs);
    return std::move(alone[0]);
}

/// False if it has no origin, or if that does not suit the new body.
bool make_again(Rig& rig, const Clip& clip) {
    try {
        if (clip.origin)
            rig = with_clip_from(rig, clip.origin, clip.name, clip.settings);
        return clip.origin != nullptr;
    } catch (const InputError&) {
        return false;
    }
}

/// @param carry retargets a clip that cannot be made again, or says that it is lost.
void keep_clips(Rig& rig, const Rig& old, const std::function<void(const Clip&)>& carry) {
    for (const Clip& clip : old.clips) {
        if (!is_motion_clip(clip))
            continue;
        if (const Clip* own = rig.find_clip(clip.name); own == nullptr && !make_again(rig, clip))
            carry(clip);
        else if (own != nullptr && own->settings != clip.settings) // It came with a transfer again.
            rig = with_clip_settings(std::move(rig), clip.name, clip.settings);
        if (const auto own = std::ranges::find(rig.clips, clip.name, &Clip::name); own != rig.clips.end())
            own->is_exported = clip.is_exported;
    }
}

void keep_what_needs_no_vertices(Rig& rig, const Rig& old, std::vector<Warning>& warnings) {
    std::vector<std::string> lost;
    if (!old.painted.empty())
        lost.emplace_back("painted weights");
    if (has_edited_bones(old))
        lost.emplace_back("edited bones");
    if (!old.object_rules.empty())
        lost.emplace_back("attached objects");
    keep_clips(rig, old, [&](const Clip& clip) { lost.push_back("clip \"" + clip.name + "\""); });
    if (!lost.empty())
        warnings.push_back(
            {.kind = WarningKind::LostEdits,
             .cause = "The new rig is on other vertices, so it lacks your " + list_in_words(lost) + "."});
}

} // namespace

bool has_artists_work(const Rig& rig) {
    return !rig.painted.empty() || !rig.object_rules.empty() || !rig.springs.empty() || has_edited_bones(rig) ||
           std::ranges::any_of(rig.clips, is_motion_clip);
}

void keep_work(Rig& rig, const Rig& old, const KeptWorkOptions& options, std::vector<Warning>& warnings) {
    if (!has_artists_work(old))
        return;
    if (!options.shares_vertices || rig.mesh.vertex_count() < old.mesh.vertex_count())
        return keep_what_needs_no_vertices(rig, old, warnings);
    const std::vector<Transform> rebinding = fit_bones_to(old, rig.mesh.positions);
    Rig carried{{}, moved_bones(old.skeleton, rebinding), {}};
    carried.body = old.body == BodyKind::Free ? recognise_roles(carried.skeleton) : old.body;
    carried.twist_drivers = old.twist_drivers;
    carried.springs = old.springs;
    carried.object_rules = old.object_rules;
    carried.removed_roles = old.removed_roles;
    const KeptSkeleton kept = keep_skeleton(rig, carried, options.naming);
    for (Warning& warning : warnings) {
        std::erase_if(warning.bone_ids, [&](int id) { return !kept.new_ids.contains(id); });
        for (int& id : warning.bone_ids)
            id = kept.new_ids.at(id);
    }
    if (kept.has_moved_joints && options.has_diffused_weights)
        rig.weights = diffuse_weights(rig.mesh, rig.skeleton, rig.weights.limit(), deforming_bones(rig));

    const Rig stood = rig;
    keep_weights(rig, old, kept.heirs);
    rig.object_rules = old.object_rules;
    rig.colliders = old.colliders;
    for (Collider& collider : rig.colliders)
        turn_collider(collider, rebinding[find_bone_id(old.skeleton, collider.bone_id)].linear());
    inherit_rules(rig, rig);
    apply_object_rules(rig);
    if (options.given != nullptr)
        stand_again(rig, stood, *options.given);
    keep_clips(rig, old, [&](const Clip& clip) {
        rig.clips.push_back(carried_clip(clip, old, rig, kept.sources, rebinding, options.moved));
    });
}

} // namespace marrow
