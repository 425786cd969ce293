#include "ui/actions/learning.h"

#include "core/io/load/load_asset.h"
#include "core/jobs/learning.h"
#include "core/jobs/project_rigs.h"
#include "ui/style/controls.h"

namespace marrow::ui {

Learning::Learning(Workbench& bench) : bench_(bench) {
    connect(&bench, &Workbench::skeleton_edited, this, [this] {
        if (bench_.view->refines_edits && can_refine() && !bench_.document.played_examples().empty())
            solve({}, with_own_bone_count(bench_.document.project()), NextJob::Refine, false);
    });
    connect(&bench.solver, &TaskRunner::started, this, [this] {
        is_learning_ = false;
        curve_runner_.cancel();
    });
    // Queued, since a change of the document is often followed at once by a solve.
    connect(&bench.document, &Document::project_changed, this, &Learning::update_curve, Qt::QueuedConnection);
}

bool Learning::can_learn() const {
    return marrow::can_learn(bench_.document.project());
}

bool Learning::can_refine() const {
    return marrow::can_refine(bench_.document.project());
}

bool Learning::can_plot() const {
    const Project& project = bench_.document.project();
    return project.bodies.kind == RigKind::Pose && project.active_examples().subjects().size() < 2;
}

void Learning::learn() {
    solve(tr("Learn"), bench_.document.project(), NextJob::Learn, true);
}

void Learning::learn_for_skeleton(const QString& path) {
    if (path.isEmpty())
        return;
    Project project = bench_.document.project();
    project.learning.bones.reset();
    const auto job = [this, path, project](RigObserver& observer) -> Workbench::Outcome {
        Warnings warnings;
        JobResult result =
            marrow::learn_for_skeleton(project, load_rig(from_qt(path), {}, warnings), bench_.models, &observer);
        add_warnings(result.warnings, WarningKind::File, warnings);
        return {std::move(result)};
    };
    bench_.run_job(tr("Learning"), tr("Learn for a Skeleton"), job, true);
}

void Learning::refine() {
    if (can_refine())
        solve(tr("Refine"), with_own_bone_count(bench_.document.project()), NextJob::Refine, true);
}

void Learning::preview_bone_count(int bones) {
    const Project& project = bench_.document.project();
    if (rigs_by_count_.empty() || has_edits(project) || job_for_bone_count(project) == NextJob::Rig)
        return;
    bench_.solver.cancel();
    bench_.document.preview(
        std::ranges::min(rigs_by_count_, {}, [&](const auto& rig) { return std::abs(rig->bone_count() - bones); }));
}

void Learning::set_bone_count(std::optional<int> bones) {
    // While the slider is dragged, each solve takes up where the last one got to.
    const bool shows_ready_rig = std::ranges::count(rigs_by_count_, bench_.document.rig()) > 0;
    const bool goes_on = !shows_ready_rig && is_learning_ && bench_.solver.is_running() && can_refine();
    Project project = goes_on ? bench_.document.with_previews() : bench_.document.project();
    project.learning.bones = bones;
    const NextJob job = job_for_bone_count(project);
    solve(tr("Change Bone Count"), std::move(project), job, !shows_ready_rig);
}

void Learning::change(const QString& text, Project project) {
    const Project before = bench_.document.project();
    const bool pairs_anew = before.learning.symmetry == Symmetry::Off && project.learning.symmetry != Symmetry::Off;
    if (project.rigging && project.learning.symmetry != before.learning.symmetry)
        project.rigging->symmetry = project.learning.symmetry;
    bench_.document.commit(text, with_rigs_of_subjects(std::move(project), before));
    Project changed = bench_.document.project();
    const NextJob job = job_after_change(before, changed);
    if (job == NextJob::Refine) {
        changed = with_own_bone_count(std::move(changed));
        if (pairs_anew)
            Q_EMIT bench_.noticed({Notice::Severity::Warning,
                                   tr("Your edited skeleton is kept. Only a new one gets new pairs of bones."),
                                   tr("Learn Again"), [this] { learn(); }});
    } else if (!before.subject_rigs.empty()) {
        changed.subject_rigs = before.subject_rigs; // So that the job knows of every subject's edits.
    }
    solve({}, std::move(changed), job, true, !before.subject_rigs.empty());
}

void Learning::solve(const QString& text, Project project, NextJob job, bool live, bool may_undo) {
    if (job == NextJob::Rig)
        return Q_EMIT bench_.rigging_wanted(text, project);
    if (job == NextJob::None)
        return;
    const bool has_rig_to_show = !needs_registration(project);
    const auto run = [=, this, project = std::move(project)](RigObserver& observer) -> TaskRunner::Finish {
        try {
            const Workbench::Outcome outcome{job == NextJob::Refine ? refine_project(project, &observer)
                                                                    : learn_project(project, bench_.models, &observer)};
            return [=, this] { bench_.adopt(text, outcome); };
        } catch (const InputError& error) {
            if (!may_undo)
                throw;
            return [this, message = QString::fromUtf8(error.what())] {
                bench_.document.history().undo();
                Q_EMIT bench_.noticed({Notice::Severity::Error, message});
            };
        }
    };
    bench_.document.show_subject(0); // The solver shows the first as it forms.
    bench_.solver.start(job == NextJob::Refine ? tr("Refining") : tr("Learning"), run, live);
    is_learning_ = has_rig_to_show;
}

void Learning::stop() {
    const bool was_running = bench_.solver.is_running();
    bench_.solver.cancel();
    if (was_running && is_learning_ && bench_.document.is_forming()) {
        Project project = bench_.document.with_previews();
        if (project.bodies.kind != RigKind::Pose)
            project.subject_rigs.clear();
        bench_.document.commit(tr("Learn"), std::move(project));
        Q_EMIT bench_.noticed({Notice::Severity::Warning, tr("The rig is kept as far as it got, so it is unfinished."),
                               can_refine() ? tr("Refine") : tr("Learn Again"),
                               [this] { can_refine() ? refine() : learn(); }});
    } else if (was_running && lacks_subjects_rigs(bench_.document.project()) && bench_.document.can_undo()) {
        bench_.document.history().undo(); // The change that left the subjects without their rigs.
    }
}

void Learning::update_curve() {
    const Project& project = bench_.document.project();
    std::vector<const Points*> examples;
    for (const Example& example : project.active_examples())
        examples.push_back(example.positions.get());
    if (examples != curve_examples_ && !curve_.empty()) {
        curve_.clear();
        rigs_by_count_.clear();
        Q_EMIT curve_changed();
    }
    if (!curve_.empty() || bench_.solver.is_running() || !is_one_subjects_poses(project) ||
        bench_.document.played_examples().empty())
        return;
    curve_examples_ = examples;
    curve_runner_.start({}, [this, project](RigObserver& observer) -> TaskRunner::Finish {
        return [this, previews = preview_bone_counts(project, &observer)] {
            curve_ = previews.curve;
            rigs_by_count_ = previews.rigs;
            Q_EMIT curve_changed();
        };
    });
}

} // namespace marrow::ui
