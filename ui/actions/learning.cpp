#include "ui/actions/learning.h"

#include "core/io/load/load_examples.h"
#include "core/io/project/project_scans.h"
#include "core/learn/learn.h"
#include "core/learn/rigs_by_count.h"
#include "core/learn/subjects/bodies.h"
#include "ui/style/controls.h"

#include <algorithm>

namespace marrow::ui {
namespace {

bool has_edits(const Rig& rig) {
    const auto is_own = [](const Clip& clip) { return clip.name != examples_clip && clip.kind == ClipKind::Motion; };
    return (rig.find_clip(examples_clip) != nullptr && std::ranges::any_of(rig.clips, is_own)) ||
           !rig.painted.empty() || std::ranges::any_of(rig.skeleton, [](const Bone& bone) { return bone.locks.any(); });
}

bool has_edits(const Project& project) {
    return (project.rig && has_edits(*project.rig)) ||
           std::ranges::any_of(project.subject_rigs, [](const auto& rig) { return has_edits(*rig); });
}

/// `project` with the rigs that its examples and settings give: from nothing, or from its own rig.
Project with_new_rigs(Project project, bool afresh, RigObserver& observer) {
    const ExampleSet examples = project.active_examples();
    std::vector<Rig> rigs;
    if (afresh)
        rigs = learn_by_kind(examples, project.learn_options(), project.bodies, &observer).rigs;
    else if (is_combined(project.rig->skeleton))
        rigs = {refine_combined_rig(*project.rig, examples.by_subject(), project.learn_options(), &observer)};
    else
        rigs = {refine_rig(*project.rig, examples, project.learn_options(), &observer)};
    project.subject_rigs.clear();
    for (Rig& rig : rigs)
        project.subject_rigs.push_back(std::make_shared<const Rig>(std::move(rig)));
    project.rig = project.subject_rigs[0];
    if (rigs.size() == 1)
        project.subject_rigs.clear();
    return project;
}

/// Until the next solve ends, each subject of `changed` keeps the rig that it had, if all of them had one.
void keep_subjects_rigs(const Project& before, Project& changed) {
    const std::vector<std::string> had =
        before.subject_rigs.empty() ? std::vector<std::string>() : before.active_examples().subjects();
    for (const std::string& subject : changed.active_examples().subjects()) {
        const auto same = std::ranges::find(had, subject);
        if (same == had.end())
            return changed.subject_rigs.clear();
        changed.subject_rigs.push_back(before.subject_rigs[same - had.begin()]);
    }
    if (!changed.subject_rigs.empty())
        changed.rig = changed.subject_rigs[0];
    if (changed.subject_rigs.size() == 1)
        changed.subject_rigs.clear();
}

/// Whether a change should be answered as a drop is, and not with a free skeleton.
bool is_rigged_by_body(const Project& project) {
    return project.rigging && project.rig && project.rig->body != BodyKind::Free;
}

/// What the bone count of the settings stands for.
int pose_bone_count(const Rig& rig) {
    return static_cast<int>(std::ranges::count(rig.skeleton, false, &Bone::shapes));
}

bool is_one_subjects_poses(const Project& project) {
    return project.bodies.kind == RigKind::Pose && project.active_examples().subjects().size() == 1;
}

} // namespace

Learning::Learning(Workbench& bench) : bench_(bench) {
    connect(&bench, &Workbench::learning_wanted, this,
            [this] { solve({}, bench_.document.project(), Start::Afresh, true); });
    connect(&bench, &Workbench::skeleton_edited, this, [this] {
        if (bench_.view->refines_edits && can_refine() && !bench_.document.played_examples().empty()) {
            Project project = bench_.document.project();
            project.learning.bones = pose_bone_count(*project.rig);
            solve({}, std::move(project), Start::FromRig, false);
        }
    });
    connect(&bench.solver, &TaskRunner::started, &curve_runner_, &TaskRunner::cancel);
    // Queued, since a change of the document is often followed at once by a solve.
    connect(&bench.document, &Document::project_changed, this, &Learning::update_curve, Qt::QueuedConnection);
}

bool Learning::can_learn() const {
    return bench_.document.project().active_examples().size() > 1;
}

bool Learning::can_refine() const {
    const Project& project = bench_.document.project();
    if (!can_learn() || !project.rig || project.rig->mesh.vertex_count() != project.examples.mesh().vertex_count())
        return false;
    return is_combined(project.rig->skeleton)
               ? project.bodies.kind == RigKind::Combined && project.active_examples().subjects().size() > 1
               : is_one_subjects_poses(project) && std::ranges::none_of(project.rig->skeleton, &Bone::shapes);
}

bool Learning::can_plot() const {
    const Project& project = bench_.document.project();
    return project.bodies.kind == RigKind::Pose && project.active_examples().subjects().size() < 2;
}

void Learning::learn() {
    solve(tr("Learn"), bench_.document.project(), Start::Afresh, true);
}

void Learning::learn_for_skeleton(const QString& path) {
    if (path.isEmpty())
        return;
    const auto task = [this, path](const Origin& origin, RigObserver& observer) -> Workbench::Outcome {
        Warnings warnings;
        Project solved = origin.project;
        solved.learning.bones.reset();
        solved.subject_rigs.clear();
        solved.rig = std::make_shared<const Rig>(learn_with_skeleton(
            load_rig(from_qt(path), {}, warnings), solved.active_examples(), solved.learn_options(), &observer));
        return {solved, [this, warnings] { bench_.warn(warnings); }};
    };
    bench_.run_step(tr("Learning"), tr("Learn for a Skeleton"), task, true);
}

void Learning::refine() {
    if (!can_refine())
        return;
    Project project = bench_.document.project();
    project.learning.bones = pose_bone_count(*project.rig);
    solve(tr("Refine"), std::move(project), Start::FromRig, true);
}

void Learning::preview_bone_count(int bones) {
    const Project& project = bench_.document.project();
    if (rigs_by_count_.empty() || has_edits(project) || is_rigged_by_body(project))
        return;
    bench_.solver.cancel();
    bench_.document.preview(
        std::ranges::min(rigs_by_count_, {}, [&](const auto& rig) { return std::abs(rig->bone_count() - bones); }));
}

void Learning::set_bone_count(std::optional<int> bones) {
    // While the slider is dragged, each solve takes up where the last one got to.
    const bool shows_ready_rig = std::ranges::count(rigs_by_count_, bench_.document.rig()) > 0;
    Project project = shows_ready_rig ? bench_.document.project() : bench_.document.with_previews();
    project.learning.bones = bones;
    if (is_rigged_by_body(project))
        return Q_EMIT bench_.rigging_wanted(tr("Change Bone Count"), project);
    const bool resizes = bones && can_refine() && is_one_subjects_poses(project);
    solve(tr("Change Bone Count"), std::move(project), resizes ? Start::FromRig : Start::Afresh, !shows_ready_rig);
}

void Learning::change(const QString& text, Project project) {
    auto subject_rigs = std::exchange(project.subject_rigs, {});
    keep_subjects_rigs(bench_.document.project(), project);
    const bool pairs_anew =
        bench_.document.project().learning.symmetry == Symmetry::Off && project.learning.symmetry != Symmetry::Off;
    const bool keeps_shape_bones = project.bodies.kind != RigKind::Combined ||
                                   project.bodies.shape_bones == bench_.document.project().bodies.shape_bones;
    bench_.document.commit(text, std::move(project));
    Project changed = bench_.document.project();
    changed.subject_rigs = std::move(subject_rigs);
    const bool keeps_edits = can_refine() && has_edits(*changed.rig) && keeps_shape_bones;
    if (keeps_edits)
        changed.learning.bones = pose_bone_count(*changed.rig);
    if (keeps_edits && pairs_anew)
        Q_EMIT bench_.noticed({Notice::Severity::Warning,
                               tr("Your edited skeleton is kept. Only a new one gets new pairs of bones."),
                               tr("Learn Again"), [this] { learn(); }});
    if (needs_registration(changed) || (is_rigged_by_body(changed) && !keeps_edits && is_one_subjects_poses(changed)))
        Q_EMIT bench_.rigging_wanted({}, changed);
    else if (can_learn())
        solve({}, std::move(changed), keeps_edits ? Start::FromRig : Start::Afresh, true);
}

void Learning::solve(const QString& text, Project project, Start start, bool live) {
    const bool drops_edits = start == Start::Afresh && has_edits(project);
    const bool undoes = text.isEmpty() && !project.subject_rigs.empty();
    const auto job = [=, this, project = std::move(project)](RigObserver& observer) -> TaskRunner::Finish {
        try {
            return [=, this, solved = with_new_rigs(project, start == Start::Afresh, observer)] {
                text.isEmpty() ? bench_.document.amend(solved) : bench_.document.commit(text, solved);
                if (drops_edits)
                    Q_EMIT bench_.noticed({Notice::Severity::Warning,
                                           tr("The new rig lacks your edits and clips. Undo brings them back.")});
            };
        } catch (const InputError& error) {
            if (!undoes)
                throw;
            return [this, message = QString::fromUtf8(error.what())] {
                bench_.document.history().undo();
                Q_EMIT bench_.noticed({Notice::Severity::Error, message});
            };
        }
    };
    bench_.document.show_subject(0); // The solver shows the first as it forms.
    bench_.solver.start(start == Start::Afresh ? tr("Learning") : tr("Refining"), job, live);
}

void Learning::stop() {
    const bool lacks_rigs = bench_.solver.is_running() && lacks_subjects_rigs(bench_.document.project());
    bench_.solver.cancel();
    if (needs_registration(bench_.document.project())) { // What is on show is no rig of these scans yet.
        bench_.document.preview(nullptr);
    } else if (bench_.document.is_previewing()) {
        Project project = bench_.document.with_previews();
        if (project.bodies.kind != RigKind::Pose)
            project.subject_rigs.clear();
        bench_.document.commit(tr("Learn"), std::move(project));
    } else if (lacks_rigs && bench_.document.can_undo()) {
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
        BoneCounts counts = try_bone_counts(project.active_examples(), project.learn_options(), &observer);
        std::vector<std::shared_ptr<const Rig>> rigs;
        for (Rig& rig : counts.rigs)
            rigs.push_back(std::make_shared<const Rig>(std::move(rig)));
        return [this, curve = counts.curve, rigs] {
            curve_ = curve;
            rigs_by_count_ = rigs;
            Q_EMIT curve_changed();
        };
    });
}

} // namespace marrow::ui
