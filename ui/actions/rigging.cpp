#include "ui/actions/rigging.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/io/model_file.h"
#include "core/io/project/project_scans.h"
#include "core/rig/part_of_job.h"
#include "ui/style/controls.h"

#include <QCoreApplication>

namespace marrow::ui {
namespace {

int first_marked(const Project& project) {
    return project.rest_example >= 0 ? project.rest_example
                                     : static_cast<int>(std::ranges::find(project.examples, true, &Example::enabled) -
                                                        project.examples.begin());
}

QString describe(const RiggedCharacter& found) {
    if (found.rig.body == BodyKind::Free)
        return QObject::tr("Neither a humanoid nor a quadruped, so it has a free skeleton.");
    return (found.rig.body == BodyKind::Humanoid ? QObject::tr("A humanoid.") : QObject::tr("A quadruped.")) +
           QObject::tr(" Its up was %1, and it faced %2.")
               .arg(to_qt(direction_name(found.up)), to_qt(direction_name(found.front)));
}

bool has_own_work(const Project& project) {
    return project.rig &&
           (!project.rig->painted.empty() ||
            std::ranges::any_of(project.rig->skeleton, [](const Bone& bone) { return bone.locks.any(); }) ||
            std::ranges::any_of(project.rig->clips, [](const Clip& clip) { return clip.name != examples_clip; }));
}

} // namespace

struct Rigging::Outcome {
    Project project;
    RiggedCharacter found;
    Warnings warnings;
};

Rigging::Rigging(Workbench& bench) : bench_(bench) {
    connect(&bench, &Workbench::rigging_wanted, this, &Rigging::rig);
    connect(&bench.solver, &TaskRunner::ended, this, [this] {
        ++run_;
        if (std::exchange(live_scan_, std::nullopt))
            Q_EMIT changed();
    });
}

Rigging::Outcome Rigging::solve(Project project, const Path& program_folder, RigObserver& observer) {
    const BodyNetwork body = load_body_network(installed_body_model(program_folder));
    const Network free_skeleton = load_network(installed_model(program_folder));
    Outcome outcome;
    if (has_own_work(project))
        outcome.warnings.push_back(tr("The new rig lacks your edits and clips. Undo brings them back.").toStdString());
    project.rigging = project.rigging_options();
    const double share = needs_registration(project) ? 0.75 : 0;
    if (share > 0) {
        PartOfJob registering(&observer, 0, share);
        const auto on_fitted = [this, run = run_.load()](int index, const RawScan& scan, const Mesh& nodes) {
            QMetaObject::invokeMethod(
                this, [=, this] { hear_of_scan(run, index, scan, nodes); }, Qt::QueuedConnection);
        };
        const RegistrationOptions options{.body = project.rigging->body, .on_fitted = on_fitted};
        project =
            with_scans_registered(std::move(project), body, &free_skeleton, options, outcome.warnings, &registering);
    }
    project.rig.reset();
    project.subject_rigs.clear();
    if (project.examples.subjects().size() < 2) {
        PartOfJob rigging(&observer, share, 1);
        outcome.found = rig_character(project.active_examples(), project.learn_options().rest, {body, &free_skeleton},
                                      project.rigging_options(), &rigging);
        project = transformed(std::move(project), outcome.found.moved);
        project.rig = std::make_shared<const Rig>(outcome.found.rig);
    }
    outcome.project = std::move(project);
    return outcome;
}

void Rigging::hear_of_scan(int run, int index, const RawScan& scan, const Mesh& nodes) {
    if (run != run_)
        return;
    live_scan_ = {scan, std::make_shared<const Rig>(Rig{nodes, Skeleton(1), SkinWeights(nodes.vertex_count(), 1)})};
    Q_EMIT scan_fitted(index, scan.gap_percent.value_or(0));
    Q_EMIT changed();
    Q_EMIT bench_.moved();
}

void Rigging::rig(const QString& text, Project project) {
    if (project.examples.empty() && project.scans.empty())
        return;
    bench_.solver.cancel();
    const auto job =
        [this, text, project = std::move(project),
         folder = from_qt(QCoreApplication::applicationDirPath())](RigObserver& observer) -> TaskRunner::Finish {
        return [this, text, outcome = std::make_shared<const Outcome>(solve(project, folder, observer))] {
            finish(text, *outcome);
        };
    };
    bench_.solver.start(tr("Rigging"), job, true);
}

void Rigging::finish(const QString& text, const Outcome& outcome) {
    const RiggedCharacter& found = outcome.found;
    summarised_ = outcome.project.rig;
    summary_ = describe(found);
    marked_ = outcome.project.examples[first_marked(outcome.project)].positions;
    markers_ = found.markers;
    for (BodyMarker& marker : markers_)
        marker.place = found.moved * marker.place;
    const bool is_first = !bench_.document.project().rig;
    text.isEmpty() ? bench_.document.amend(outcome.project) : bench_.document.commit(text, outcome.project);
    // Free skeletons and several subjects have their own settings there.
    if (is_first && found.rig.body == BodyKind::Free && outcome.project.examples.size() > 1)
        bench_.view.set(&View::workspace, Workspace::Learn);
    if (!outcome.project.rig)
        Q_EMIT bench_.learning_wanted();
    if (is_first && !outcome.project.scans.empty())
        bench_.view.set(&View::comparison, Comparison::Ghost);
    if (!found.moved.matrix().isIdentity(1e-3) || !outcome.project.scans.empty())
        Q_EMIT bench_.moved();
    Q_EMIT changed();

    Warnings warnings = outcome.warnings;
    warnings.insert(warnings.end(), found.doubts.begin(), found.doubts.end());
    if (const std::optional<double> unit = found.likely_metres_per_unit) {
        const auto rescale = [this, scale = *unit] {
            bench_.document.commit(tr("Change Unit"),
                                   transformed(bench_.document.project(), Transform(Eigen::Scaling(scale))));
            Q_EMIT bench_.moved();
        };
        const double height = body_joints_of(found.rig.skeleton, found.rig.body).value_or(BodyJoints()).stature();
        std::erase_if(warnings, [](const std::string& warning) { return warning.find("--unit") != std::string::npos; });
        warnings.push_back(tr("This person is about %1 m tall, so the file is probably in another unit.")
                               .arg(qRound(height))
                               .toStdString());
        bench_.warn(warnings, tr("Make It %1 m").arg(height * *unit, 0, 'f', 2), rescale);
    } else {
        bench_.warn(warnings, found.wants_markers ? tr("Show Markers") : QString(), [this] { show_markers(); });
    }
}

void Rigging::change(const QString& text, const std::function<void(Project&, RiggingOptions&)>& edit) {
    Project project = bench_.document.project();
    RiggingOptions options = project.rigging_options();
    edit(project, options);
    project.rigging = options;
    rig(text, std::move(project));
}

QString Rigging::summary() const {
    const std::shared_ptr<const Rig> rig = bench_.document.project().rig;
    return rig && summarised_ && rig->mesh.surface == summarised_->mesh.surface && rig->body == summarised_->body
               ? summary_
               : QString();
}

int Rigging::marked_example() const {
    return first_marked(bench_.document.project());
}

std::vector<BodyMarker> Rigging::markers() const {
    const ExampleSet& examples = bench_.document.project().examples;
    if (marked_example() >= examples.size() || examples[marked_example()].positions != marked_)
        return {};
    std::vector<BodyMarker> shown = markers_;
    std::vector<BodyMarker> own = bench_.document.project().rigging_options().markers;
    if (dragged_)
        own.push_back(*dragged_);
    for (const BodyMarker& marker : own)
        std::ranges::replace_if(
            shown, [&](const BodyMarker& other) { return other.name == marker.name; }, marker);
    return shown;
}

void Rigging::show_markers() {
    const Project& project = bench_.document.project();
    if (marked_example() >= project.examples.size())
        return;
    bench_.view.update([](View& v) {
        v.workspace = Workspace::Rig;
        v.tool = ToolKind::Markers;
    });
    Q_EMIT bench_.moved();
    if (!markers().empty())
        return;
    const auto job = [this, example = project.examples[marked_example()], surface = project.examples.mesh().surface,
                      kind = project.rigging_options().body,
                      model = installed_body_model(from_qt(QCoreApplication::applicationDirPath()))](
                         RigObserver&) -> TaskRunner::Finish {
        const FoundBody found = find_body({*example.positions, surface}, example.name, load_body_network(model),
                                          {kind == BodyKind::Free ? std::nullopt : kind});
        return [this, example, places = markers_of(found.joints)] {
            marked_ = example.positions;
            markers_ = places;
            Q_EMIT changed();
        };
    };
    bench_.solver.start(tr("Looking for a body"), job);
}

void Rigging::drag_marker(std::optional<BodyMarker> marker) {
    dragged_ = std::move(marker);
    Q_EMIT changed();
}

void Rigging::place_marker(const BodyMarker& marker) {
    Project project = bench_.document.project();
    project.rigging = project.rigging_options();
    std::erase_if(project.rigging->markers, [&](const BodyMarker& other) { return other.name == marker.name; });
    project.rigging->markers.push_back(marker);
    if (project.rigging->body == BodyKind::Free)
        project.rigging->body.reset();
    dragged_.reset();
    bench_.document.commit(tr("Move Marker"), project);
    rig({}, std::move(project));
}

} // namespace marrow::ui
