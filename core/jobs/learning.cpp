#include "core/jobs/learning.h"

#include "core/autorig/kept_work.h"
#include "core/base/assertion.h"
#include "core/io/text.h"
#include "core/jobs/project_rigs.h"
#include "core/learn/learn.h"
#include "core/learn/rigs_by_count.h"
#include "core/learn/subjects/bodies.h"
#include "core/rig/part_of_job.h"
#include "core/skin/object_rules.h"

namespace marrow {
namespace {

/// Registers any scans, and then gives the project the rigs that `solve` makes of it.
JobResult register_and_solve(Project project, const ModelFiles& models, RigObserver* observer,
                             const ScanCallback& on_fitted,
                             const std::function<std::vector<Rig>(const Project&, RigObserver*)>& solve) {
    constexpr double registering_share = 0.85; // Of the time, roughly.
    const double share = needs_registration(project) ? registering_share : 0;
    PartOfJob registering(observer, 0, share);
    PartOfJob solving(observer, share, 1);
    const std::vector<std::shared_ptr<const Rig>> old = rigs_of(project);
    const std::shared_ptr<const Surface> old_surface = project.examples.mesh().surface;
    JobResult result = register_project(std::move(project), models, std::nullopt, &registering, on_fitted);
    std::vector<Rig> rigs = solve(result.project, &solving);
    // Subjects share one tree, and shape bones belong to no place on the skin, so neither can take an old rig's edits.
    const auto has_shapes = [](const Rig& rig) { return std::ranges::any_of(rig.skeleton, &Bone::shapes); };
    if (old.size() == 1 && rigs.size() == 1 && !has_shapes(rigs[0]) && !has_shapes(*old[0]))
        keep_work(rigs[0], *old[0], {.shares_vertices = has_same_faces(*old_surface, result.project)}, result.warnings);
    else if (std::ranges::any_of(old, [](const auto& rig) { return has_artists_work(*rig); }))
        result.warnings.push_back(
            {.kind = WarningKind::LostEdits,
             .cause = "A rig of several subjects is learned afresh, without your edits and clips."});
    result.project = with_rigs(std::move(result.project), std::move(rigs));
    return result;
}

} // namespace

bool can_learn(const Project& project) {
    return project.active_examples().size() > 1;
}

bool can_refine(const Project& project) {
    if (!can_learn(project) || !project.rig ||
        project.rig->mesh.vertex_count() != project.examples.mesh().vertex_count())
        return false;
    return is_combined(project.rig->skeleton)
               ? project.bodies.kind == RigKind::Combined && project.active_examples().subjects().size() > 1
               : is_one_subjects_poses(project) && std::ranges::none_of(project.rig->skeleton, &Bone::shapes);
}

bool is_one_subjects_poses(const Project& project) {
    return project.bodies.kind == RigKind::Pose && project.active_examples().subjects().size() == 1;
}

Project with_own_bone_count(Project project) {
    MARROW_ASSERT(project.rig != nullptr);
    project.learning.bones = static_cast<int>(std::ranges::count(project.rig->skeleton, false, &Bone::shapes));
    return project;
}

JobResult learn_project(Project project, const ModelFiles& models, RigObserver* observer,
                        const ScanCallback& on_fitted) {
    return register_and_solve(
        std::move(project), models, observer, on_fitted, [](const Project& ready, RigObserver* part) {
            return learn_by_kind(ready.active_examples(), ready.learn_options(), ready.bodies, part).rigs;
        });
}

JobResult refine_project(Project project, RigObserver* observer) {
    MARROW_ASSERT(project.rig != nullptr);
    const ExampleSet examples = project.active_examples();
    std::vector<Rig> rigs;
    rigs.push_back(is_combined(project.rig->skeleton)
                       ? refine_combined_rig(*project.rig, examples.by_subject(), project.learn_options(), observer)
                       : refine_rig(*project.rig, examples, project.learn_options(), observer));
    apply_object_rules(rigs[0]);
    return {with_rigs(std::move(project), std::move(rigs))};
}

JobResult learn_for_skeleton(Project project, const Rig& skeleton, const ModelFiles& models, RigObserver* observer) {
    JobResult result =
        register_and_solve(std::move(project), models, observer, {}, [&](const Project& ready, RigObserver* part) {
            const ExampleSet examples = ready.active_examples();
            std::vector<Rig> rigs;
            rigs.push_back(ready.bodies.kind == RigKind::Combined
                               ? refine_combined_rig(skeleton, examples.by_subject(), ready.learn_options(), part)
                               : learn_with_skeleton(skeleton, examples, ready.learn_options(), part));
            return rigs;
        });
    if (skeleton.find_clip(examples_clip) != nullptr)
        result.warnings.push_back(
            {.kind = WarningKind::Clip,
             .cause = "The skeleton's clip " + quote(examples_clip) + " is replaced by that of the new examples."});
    return result;
}

BoneCountPreviews preview_bone_counts(const Project& project, RigObserver* observer) {
    MARROW_ASSERT(is_one_subjects_poses(project));
    BoneCounts counts = try_bone_counts(project.active_examples(), project.learn_options(), observer);
    BoneCountPreviews previews{std::move(counts.curve), {}};
    for (Rig& rig : counts.rigs)
        previews.rigs.push_back(std::make_shared<const Rig>(std::move(rig)));
    return previews;
}

} // namespace marrow
