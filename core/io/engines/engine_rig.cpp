#include "core/io/engines/engine_rig.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/anatomy/twist_bones.h"
#include "core/animate/springs.h"
#include "core/io/engines/engine_axes.h"
#include "core/io/engines/frame_rate.h"
#include "core/io/engines/unreal_skeleton.h"
#include "core/io/text.h"
#include "core/io/vrm/humanoid.h"
#include "core/rig/skinning/linear_approximation.h"
#include "core/skin/face/face_bones.h"

#include <algorithm>

namespace marrow {
namespace {

/// Engines know only linear skinning. Says what that costs.
Rig for_linear_skinning(Rig rig, bool twist_bones, const std::string& subject, Warnings& warnings) {
    if (rig.skinning == Skinning::Linear && !twist_bones)
        return rig;
    LinearApproximation linear = approximate_linearly(rig, twist_bones);
    const int helpers = linear.rig.bone_count() - rig.bone_count() + count_of(rig.twist_drivers);
    if (rig.skinning == Skinning::Linear && helpers == 0) {
        warnings.push_back(subject +
                           ": No twist bones were added, since the rig is no standard body and no clip twists it far.");
        return rig;
    }
    warnings.push_back(subject + ": this format skins linearly" +
                       (helpers > 0 ? ", here with " + std::to_string(helpers) + " twist bones" : "") +
                       ", which departs from the exact result by " + format_rounded(linear.error_percent) +
                       "% of the mesh's size.");
    return std::move(linear.rig);
}

/// Adds a standard body's twist bones if they are asked for, and keys all that the rig has, whatever made its clips.
void prepare_twist_bones(Rig& rig, const ExportOptions& options, const std::string& subject, Warnings& warnings) {
    if (options.twist_bones && rig.body != BodyKind::Free) {
        if (options.influences > 0) // First, or a weight that was just shared out would be dropped.
            rig.weights = rig.weights.with_limit(options.influences);
        for (const Warning& warning : add_twist_bones(rig))
            warnings.push_back(subject + ": " + describe(warning));
    }
    name_twist_bones(rig);
    bake_twist_bones(rig);
}

/// A clip's own word overrules that of the options.
void prepare_root(Rig& rig, const ExportOptions& options) {
    const bool is_asked = options.root_motion || options.root_turn;
    bool is_needed = is_asked;
    for (Clip& clip : rig.clips) {
        clip.settings.root_motion = clip.settings.root_motion.value_or(is_asked);
        is_needed = is_needed || clip.settings.root_motion == true;
    }
    const RootTurn turn = options.root_turn ? RootTurn::Heading : RootTurn::None;
    if (is_for_unreal(options.skeleton))
        add_unreal_root(rig, turn);
    else if (is_needed)
        add_root_motion(rig, turn);
}

/// An engine maps a body's bones by their names, so it will miss one that the artist named otherwise.
void warn_of_typed_names(const Skeleton& skeleton, Naming naming, const std::string& subject, Warnings& warnings) {
    std::vector<std::string> kept;
    for (const Bone& bone : skeleton) {
        if (bone.has_typed_name && bone.role.is_known() && bone.name != name_of_role(bone.role, naming))
            kept.push_back(quote(bone.name) + " for " + name_of_role(bone.role, naming));
    }
    if (!kept.empty())
        warnings.push_back(subject + ": keeps the names that you typed: " + list_in_words(kept) +
                           ". Map those bones by hand in the engine.");
}

/// An avatar that has its arms out already is only turned to face +Z, so that it stays as its author made it.
Rig in_vrm_stance(Rig rig, const std::string& subject, Warnings& warnings) {
    constexpr double level = 0.99;                                             // The cosine of 8 degrees.
    if (!rig.saved_pose.empty() && !rig.mesh.surface->metadata.avatar.empty()) // Its nodes have the T-pose.
        rig = bound_in_pose(rig, rig.saved_pose);
    rig.saved_pose.clear();
    if (const std::vector<std::string> moved = hang_as_vrm_demands(rig); !moved.empty())
        warnings.push_back(subject + ": VRM prescribes the parent of each part, so " + list_in_words(moved) +
                           " now hang from theirs.");
    rig.body = BodyKind::Humanoid;
    const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, rig.body);
    if (!body)
        return rig;
    const Quat upright = upright_turn(*body);
    const bool has_arms_out = std::ranges::all_of(body->plan().limbs(), [&](const PlanChain& limb) {
        const Vec3 out(limb.side == Side::Left ? 1 : -1, 0, 0);
        return limb.kind != ChainKind::Arm || (out.dot(upright * body->bone(limb, limb_top).normalized()) > level &&
                                               out.dot(upright * body->bone(limb, limb_hinge).normalized()) > level);
    });
    if (!has_arms_out || (upright * Vec3::UnitY()).y() < level)
        return stood_up(std::move(rig), Stance::T, subject);
    return transformed(std::move(rig), Transform(upright));
}

/// A preset asks for these of every rig, so it is no news if one has no eyeballs or hair.
void add_asked_bones(Rig& rig, const ExportOptions& options) {
    const auto is_of_face = [](const Bone& bone) { return group_of(bone.role.part) == PartGroup::Face; };
    if (options.face_bones && rig.body != BodyKind::Free && std::ranges::none_of(rig.skeleton, is_of_face)) {
        const int first = rig.bone_count();
        add_face_bones(rig);
        for (Bone& bone : std::span(rig.skeleton).subspan(first))
            bone.name = unused_name(rig.skeleton, name_of_role(bone.role, Naming::Marrow));
    }
    if (options.springs && rig.springs.empty())
        add_springs(rig);
}

Rig with_engine_bones(Rig rig, const Path& path, const ExportOptions& options, Warnings& warnings) {
    const std::string subject = to_text(path);
    const std::string extension = extension_of(path);
    if (extension == ".vrm")
        rig = in_vrm_stance(std::move(rig), subject, warnings);
    else if (rig.body != BodyKind::Free)
        rig = stood_up(std::move(rig), options.stance, subject);
    const bool is_humanoid = rig.body == BodyKind::Humanoid && body_joints_of(rig.skeleton, rig.body);
    const bool is_mannequin = options.skeleton == EngineSkeleton::Unreal5 && is_humanoid;
    if (!is_humanoid && (options.skeleton == EngineSkeleton::Mixamo || options.skeleton == EngineSkeleton::Unreal5))
        warnings.push_back(subject + ": it is no humanoid, so it keeps its own bones and their axes.");
    if (is_humanoid && options.skeleton == EngineSkeleton::Mixamo && options.stance == Stance::T)
        rig = with_fingers_abreast(std::move(rig));
    add_asked_bones(rig, options);
    if (is_mannequin)
        rig = with_mannequin_spine(std::move(rig));
    if (options.naming && rig.body != BodyKind::Free) {
        name_by_roles(rig.skeleton, *options.naming);
        warn_of_typed_names(rig.skeleton, *options.naming, subject, warnings);
    }
    if (extension != ".vrm") // Which has springs of its own.
        bake_springs(rig);
    prepare_twist_bones(rig, options, subject, warnings);
    const bool solves_helpers = options.twist_bones && rig.body == BodyKind::Free && rig.twist_drivers.empty();
    if (extension != ".obj")
        rig = for_linear_skinning(std::move(rig), solves_helpers, subject, warnings);
    if (options.influences > 0)
        rig.weights = rig.weights.with_limit(options.influences);
    prepare_root(rig, options);
    if (is_humanoid && extension != ".bvh" && extension != ".vrm") // Their readers ignore a bone's axes.
        orient_for_engine(rig.skeleton, options.skeleton);
    if (is_mannequin)
        add_mannequin_helpers(rig);
    return rig;
}

} // namespace

Rig engine_rig(Rig rig, const Path& path, const ExportOptions& options, Warnings& warnings) {
    std::ranges::for_each(rig.clips, &Clip::settle);
    if (!rig.skeleton.empty())
        validate(rig, to_text(path));
    const auto is_left_out = [&](const Clip& clip) {
        return options.clip.empty() ? !clip.is_exported : clip.name != options.clip;
    };
    for (Clip& clip : rig.clips) { // They stay for now, as twist bones may be solved from them.
        if (is_left_out(clip))
            clip.settings.root_motion = false;
    }
    if (!rig.skeleton.empty())
        rig = with_engine_bones(std::move(rig), path, options, warnings);
    std::erase_if(rig.clips, is_left_out);
    const int frame_rate = frame_rate_of(rig.clips);
    for (Clip& clip : rig.clips) {
        if (options.frame_rate > 0)
            clip = resampled(std::move(clip), options.frame_rate);
        else if (extension_of(path) == ".fbx")
            clip = with_whole_frames(std::move(clip), frame_rate);
    }
    if (!is_gltf_extension(extension_of(path)) && options.space != Space())
        rig = transformed(std::move(rig), options.space.to_standard().inverse());
    if (is_for_unreal(options.skeleton) && !rig.skeleton.empty())
        unturn_roots(rig.skeleton);
    return rig;
}

} // namespace marrow
