#include "core/jobs/project_rigs.h"

#include "core/autorig/kept_work.h"
#include "core/base/assertion.h"
#include "core/learn/subjects/bodies.h"
#include "core/learn/subjects/shared_edits.h"

namespace marrow {

std::vector<std::shared_ptr<const Rig>> rigs_of(const Project& project) {
    return !project.subject_rigs.empty() || !project.rig ? project.subject_rigs : std::vector{project.rig};
}

std::shared_ptr<const Rig> rig_of(const Project& project, int subject) {
    return subject < count_of(project.subject_rigs) ? project.subject_rigs[subject] : project.rig;
}

Project with_rigs(Project project, std::vector<Rig> rigs) {
    MARROW_ASSERT(!rigs.empty());
    project.subject_rigs.clear();
    for (Rig& rig : rigs)
        project.subject_rigs.push_back(std::make_shared<const Rig>(std::move(rig)));
    project.rig = project.subject_rigs[0];
    if (rigs.size() == 1)
        project.subject_rigs.clear();
    return project;
}

Project with_only_rig(Project project, std::shared_ptr<const Rig> rig) {
    project.rig = std::move(rig);
    project.subject_rigs.clear();
    return project;
}

Project with_subjects_rig(Project project, int subject, std::shared_ptr<const Rig> rig) {
    const bool is_subjects = subject < count_of(project.subject_rigs);
    if (is_subjects)
        project.subject_rigs[subject] = rig;
    if (subject == 0 || !is_subjects)
        project.rig = std::move(rig);
    return project;
}

Project with_edited_rig(Project project, int subject, Rig edited) {
    const std::shared_ptr<const Rig> before = rig_of(project, subject);
    for (int other = 0; other < count_of(project.subject_rigs); ++other) {
        if (other == subject)
            continue;
        auto shared = std::make_shared<const Rig>(with_shared_edit(*project.subject_rigs[other], *before, edited));
        project = with_subjects_rig(std::move(project), other, std::move(shared));
    }
    return with_subjects_rig(std::move(project), subject, std::make_shared<const Rig>(std::move(edited)));
}

Project with_each_rig(Project project, const std::function<Rig(Rig)>& change) {
    const std::vector<std::shared_ptr<const Rig>> rigs = rigs_of(project);
    for (int subject = 0; subject < count_of(rigs); ++subject)
        project = with_subjects_rig(std::move(project), subject, std::make_shared<const Rig>(change(*rigs[subject])));
    return project;
}

bool has_several_subjects(const Project& project) {
    return project.active_examples().subjects().size() > 1 ||
           std::ranges::any_of(project.scans,
                               [&](const RawScan& scan) { return scan.subject != project.scans[0].subject; });
}

bool lacks_subjects_rigs(const Project& project) {
    return project.rig && project.subject_rigs.empty() && project.bodies.kind == RigKind::Pose &&
           project.active_examples().subjects().size() > 1;
}

std::vector<ExampleSet> examples_of_rigs(const Project& project) {
    std::vector<ExampleSet> sets = examples_by_kind(project.active_examples(), project.bodies.kind);
    return sets.size() == rigs_of(project).size() ? sets : std::vector{project.active_examples()};
}

bool has_edits(const Project& project) {
    return std::ranges::any_of(rigs_of(project), [&](const std::shared_ptr<const Rig>& rig) {
        return has_artists_work(*rig) ||
               std::ranges::any_of(rig->skeleton, [](const Bone& bone) { return bone.locks.name; });
    });
}

Project without_artists_work(Project project) {
    return with_each_rig(std::move(project), [](const Rig& rig) {
        Rig bare{rig.mesh, rig.skeleton, rig.weights};
        bare.body = rig.body;
        for (Bone& bone : bare.skeleton) {
            bone.locks = {};
            bone.has_typed_name = bone.is_added = bone.has_chosen_kind = false;
        }
        return bare;
    });
}

std::shared_ptr<const Points> stood_from(const Project& project) {
    const ExampleSet active = project.active_examples();
    const bool was_stood = project.rigging && project.rig && active.size() == 1 && project.rest_example < 0 &&
                           project.rig->mesh.vertex_count() == active.mesh().vertex_count();
    return was_stood ? active[0].positions : nullptr;
}

} // namespace marrow
