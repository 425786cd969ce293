#include "ui/actions/rigging.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/autorig.h"
#include "core/base/words.h"
#include "core/jobs/opening.h"
#include "ui/style/controls.h"

namespace marrow::ui {

Rigging::Rigging(Workbench& bench) : bench_(bench) {
    connect(&bench, &Workbench::rigging_wanted, this, &Rigging::rig);
    connect(&bench.solver, &TaskRunner::ended, this, [this] {
        ++run_;
        if (std::exchange(live_scan_, std::nullopt))
            Q_EMIT changed();
    });
    bench.offer_remedy(WarningKind::Unit, [this](const Warning& warning) -> Workbench::Remedy {
        const Rig& rig = *bench_.document.final_rig();
        const double height = body_joints_of(rig.skeleton, rig.body).value_or(BodyJoints()).stature();
        return {tr("Make It %1 m").arg(height * *warning.scale, 0, 'f', 2), [this, scale = *warning.scale] {
                    bench_.document.commit(tr("Change Unit"),
                                           transformed(bench_.document.project(), Transform(Eigen::Scaling(scale))));
                    Q_EMIT bench_.moved();
                }};
    });
    bench.offer_remedy(WarningKind::FusedLimbs, [this](const Warning&) -> Workbench::Remedy {
        return {tr("Separate Limbs"), [this] {
                    change(tr("Separate Limbs"),
                           [](Project&, RiggingOptions& options) { options.separates_limbs = true; });
                }};
    });
    bench.offer_remedy(WarningKind::Stance, [this](const Warning&) -> Workbench::Remedy {
        return {tr("Keep Its Stance"), [this] {
                    change(tr("Change Rigging"),
                           [](Project&, RiggingOptions& options) { options.stance = Stance::Keep; });
                }};
    });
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
    const auto on_fitted = [this, run = run_.load()](int index, const RawScan& scan, const Mesh& nodes) {
        QMetaObject::invokeMethod(
            this, [=, this] { hear_of_scan(run, index, scan, nodes); }, Qt::QueuedConnection);
    };
    const auto job = [this, on_fitted, project = std::move(project)](RigObserver& observer) -> Workbench::Outcome {
        const RiggingResult result = rig_project(project, bench_.models, &observer, on_fitted);
        return {result, [this, body = result.body, is_first = !project.rig, stood = project.standing] {
                    show_result(body, is_first, stood);
                }};
    };
    bench_.run_job(tr("Rigging"), text, job, true);
}

void Rigging::show_result(const BodyReport& body, bool is_first, const Transform& stood) {
    const Project& project = bench_.document.project();
    summarised_ = project.rig;
    summary_ = !creature_plan_of(project.rig->skeleton)
                   ? tr("It has a free skeleton.")
                   : tr("A%1. Its up was %2, and it faced %3.")
                         .arg(to_qt(describe_body(project.rig->skeleton, body.kind)).mid(1),
                              to_qt(direction_name(body.up)), to_qt(direction_name(body.front)));
    if (!body.cuts.empty())
        summary_ += tr(" Marrow cut %1.").arg(to_qt(list_in_words(body.cuts)));
    summary_ += tr(" Confidence %1%.").arg(qRound(100 * body.confidence));
    // Free skeletons and several subjects have their own settings there.
    if (is_first && body.kind == BodyKind::Free && project.examples.size() > 1)
        bench_.view.set(&View::workspace, Workspace::Learn);
    if (is_first && !project.scans.empty())
        bench_.view.set(&View::comparison, Comparison::Ghost);
    // The camera stays where the artist has put it, unless the character has been turned or carried away.
    constexpr double unnoticed = 0.1; // In radians, and in its diagonals.
    const Transform moved = project.standing * stood.inverse();
    if (is_first || !moved.linear().isIdentity(unnoticed) || !project.scans.empty() ||
        moved.translation().norm() > unnoticed * diagonal(project.rig->mesh.positions))
        Q_EMIT bench_.moved();
    Q_EMIT changed();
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

void Rigging::use_rest_file(const QString& path) {
    bench_.after_solving([this, path] {
        bench_.solver.start(tr("Opening"),
                            [this, path, project = bench_.document.project()](RigObserver&) -> TaskRunner::Finish {
                                Warnings warnings;
                                const Project changed = with_base_file(project, from_qt(path), warnings);
                                return [this, changed, warnings] {
                                    rig(tr("Choose the Mesh to Rig"), changed);
                                    bench_.warn_of_files(warnings);
                                };
                            });
    });
}

} // namespace marrow::ui
