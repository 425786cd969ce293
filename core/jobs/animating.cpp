#include "core/jobs/animating.h"

#include "core/animate/clip_edits.h"
#include "core/animate/clip_origin.h"
#include "core/base/assertion.h"
#include "core/base/words.h"
#include "core/io/landmark_file.h"
#include "core/io/text.h"
#include "core/jobs/project_rigs.h"

namespace marrow {
namespace {

/// Chooses a new clip's name, which is free on every subject's rig unless it is meant to replace a clip.
std::string claim_clip_name(const std::string& own, const AnimationOptions& options, AnimatedProject& result) {
    Rig taken{{}, {}, {}};
    for (const std::shared_ptr<const Rig>& rig : rigs_of(result.project)) {
        for (const Clip& clip : rig->clips)
            taken.clips.push_back({clip.name});
    }
    const std::string wanted = options.clip.empty() ? own : options.clip;
    const std::string name = options.clip.empty() && !options.replaces_clips ? unused_clip_name(taken, wanted) : wanted;
    if (taken.find_clip(wanted) != nullptr && !options.replaces_clips)
        result.warnings.push_back(
            {.kind = WarningKind::Clip,
             .cause = "The rig has a clip " + quote(wanted) + " already, " +
                      (name == wanted ? "which is replaced." : "so the new one is " + quote(name) + ".")});
    return result.clips.emplace_back(name);
}

} // namespace

AnimatedProject animate_project(Project project, std::span<const MotionChoice> motions, const AnimationOptions& options,
                                Monitor* monitor) {
    MARROW_ASSERT(project.rig != nullptr);
    AnimatedProject result{{std::move(project)}};
    const ClipSettings settings{.in_place = options.retargeting.in_place,
                                .mirrors = options.mirrors,
                                .loops = options.loops ? std::optional(true) : std::nullopt,
                                .trim = options.trim};
    for (int index = 0; index < count_of(motions); ++index) {
        const auto play = [&](const std::string& own_name, ClipOrigin made_from) {
            report_stage(monitor, "Fitting the motion to the rig", static_cast<double>(index) / count_of(motions));
            const std::string name = claim_clip_name(own_name, options, result);
            const auto origin = std::make_shared<const ClipOrigin>(std::move(made_from));
            result.project = with_each_rig(std::move(result.project), [&](Rig rig) {
                return with_clip_from(std::move(rig), origin, name, settings);
            });
        };
        if (const auto* built_in = std::get_if<std::string>(&motions[index])) {
            play(*built_in, {*built_in, options.style});
            continue;
        }
        const auto& source = std::get<MotionSource>(motions[index]);
        result.map = options.retargeting.map ? *options.retargeting.map : suggest_bone_map(*result.project.rig, source);
        for (const Clip& clip : source.clips) {
            ClipOrigin origin{.source = {source.name, source.skeleton, {{clip.name, clip.keys}}, source.knows_up}};
            if (options.retargeting.map)
                origin.set_bone_map(result.map, result.project.rig->skeleton);
            play(clip.name, std::move(origin));
        }
    }
    return result;
}

FittedProject fit_project(Project project, int subject, std::span<const MotionFrame> frames, MotionOptions options,
                          const Path& landmarks, Monitor* monitor) {
    MARROW_ASSERT(project.rig != nullptr);
    Rig rig = *rig_of(project, subject);
    if (!landmarks.empty() && !frames.empty()) {
        for (const auto& [own, theirs] :
             read_landmarks(landmarks, rig.mesh.vertex_count(), frames[0].mesh.vertex_count()))
            options.landmarks.emplace_back(own, theirs);
    }
    FittedMotion motion = fit_motion(rig, frames, options, monitor);
    rig.set_clip(motion.clip);
    std::vector<std::string> lost;
    for (std::size_t frame = 0; frame < frames.size(); ++frame) {
        if (motion.clip.keys[frame].lost)
            lost.push_back(frames[frame].name);
    }
    FittedProject result{{with_subjects_rig(std::move(project), subject, std::make_shared<const Rig>(std::move(rig)))},
                         std::move(motion)};
    if (!lost.empty())
        result.warnings.push_back({.kind = WarningKind::LostFrames,
                                   .cause = "The rig was lost in " + list_in_words(lost) +
                                            ". Each such key is filled in from the frames around it."});
    return result;
}

} // namespace marrow
