#include "core/jobs/next_job.h"

#include "core/jobs/learning.h"
#include "core/jobs/project_rigs.h"

namespace marrow {
namespace {

/// Whether a change should be answered as a drop is, and not with a free skeleton.
bool is_rigged_by_body(const Project& project) {
    return project.rigging && project.rig && project.rig->body != BodyKind::Free;
}

} // namespace

NextJob job_on_opening(const Project& project) {
    if (project.rig || (project.examples.empty() && project.scans.empty()))
        return NextJob::None;
    if (project.transfer_source) // Too few landmarks for a transfer are work in progress.
        return project.landmarks.empty() ? NextJob::Transfer : NextJob::None;
    return has_several_subjects(project) ? NextJob::Learn : NextJob::Rig;
}

NextJob job_after_change(const Project& before, const Project& after) {
    if (needs_registration(after))
        return NextJob::Rig;
    const bool keeps_shape_bones =
        after.bodies.kind != RigKind::Combined || after.bodies.shape_bones == before.bodies.shape_bones;
    if (can_refine(after) && has_edits(after) && keeps_shape_bones)
        return NextJob::Refine;
    if (is_rigged_by_body(after) && is_one_subjects_poses(after))
        return NextJob::Rig;
    return can_learn(after) ? NextJob::Learn : NextJob::None;
}

NextJob job_for_bone_count(const Project& project) {
    if (is_rigged_by_body(project))
        return NextJob::Rig;
    return project.learning.bones && can_refine(project) && is_one_subjects_poses(project) ? NextJob::Refine
                                                                                           : NextJob::Learn;
}

Project with_rigs_of_subjects(Project changed, const Project& before) {
    changed.subject_rigs.clear();
    if (before.subject_rigs.empty())
        return changed;
    const std::vector<std::string> had = before.active_examples().subjects();
    std::vector<std::shared_ptr<const Rig>> rigs;
    for (const std::string& subject : changed.active_examples().subjects()) {
        const auto same = std::ranges::find(had, subject);
        if (same == had.end())
            return changed;
        rigs.push_back(before.subject_rigs[same - had.begin()]);
    }
    if (!rigs.empty())
        changed.rig = rigs[0];
    if (rigs.size() > 1)
        changed.subject_rigs = std::move(rigs);
    return changed;
}

} // namespace marrow
