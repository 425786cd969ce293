#include "core/jobs/presets.h"

#include "core/anatomy/body_plan.h"
#include "core/io/text.h"

namespace marrow {
namespace {

/// Told by the hips and a shin. One that the artist renamed does not make it another's skeleton.
bool has_marrows_names(const Skeleton& skeleton, const BodyPlan& plan) {
    return std::ranges::any_of(plan.limbs(), [&](const PlanChain& limb) {
        const auto has_own_name = [&](const Role& role) {
            const int bone = find_role(skeleton, role);
            return bone >= 0 &&
                   (skeleton[bone].has_typed_name || skeleton[bone].name == name_of_role(role, Naming::Marrow));
        };
        return limb.kind == ChainKind::Leg && has_own_name({BodyPart::Hips}) && has_own_name(limb.role(limb_hinge));
    });
}

} // namespace

std::string ExportPreset::flag_word() const {
    std::string word = lower_case(name);
    std::erase(word, ' ');
    return word;
}

ExportOptions preset_options(const ExportPreset& preset, const Rig& rig, const std::string& extension) {
    const BodyPlan* plan = find_plan(rig.body);
    const bool is_for_skeleton =
        preset.skeleton == EngineSkeleton::Mixamo || preset.skeleton == EngineSkeleton::Unreal5;
    const bool is_ours =
        plan != nullptr && ((is_for_skeleton && plan->is_person) || has_marrows_names(rig.skeleton, *plan));
    return {.space = is_gltf_extension(extension) ? Space() : preset.space,
            .influences = std::min(preset.influences, rig.weights.limit()),
            .root_motion = preset.root_motion,
            .twist_bones = is_ours && preset.twist_bones,
            .naming = is_ours ? preset.naming : std::nullopt,
            .stance = is_ours && plan->has_stance() ? preset.stance : Stance::Keep,
            .skeleton = preset.skeleton,
            .face_bones = is_ours && preset.face_bones,
            .springs = is_ours && preset.springs};
}

std::string preset_advice(const ExportPreset& preset, const Rig& rig) {
    return rig.find_clip(examples_clip) != nullptr ? preset.advice : "";
}

} // namespace marrow
