#include "ui/panels/progress_strip.h"

#include "ui/panels/plot.h"
#include "ui/style/controls.h"
#include "ui/style/theme.h"

#include <QAction>
#include <QProgressBar>

namespace marrow::ui {

ProgressStrip::ProgressStrip(Workbench& bench, const std::function<void()>& stop_solver)
    : bench_(bench), stage_(make_label({})), controls_(new QWidget), bar_(new QProgressBar), plot_(new Plot(false)),
      pause_(make_action(this, {"pause", tr("Pause"), tr("Hold the solver where it is, or let it go on"), {}, "pause"},
                         [this] { bench_.solver.set_paused(!bench_.solver.is_paused()); })),
      step_(make_action(this, {"step", tr("Step"), tr("Let the solver take one more step"), {}, "step"},
                        [this] { bench_.solver.step(); })),
      stop_(make_action(
          this,
          {"stop", tr("Stop"), tr("Stop. A skeleton that is being learned is kept as it is now"), tr("Ctrl+."), "stop"},
          [this, stop_solver] { bench_.filer.is_running() ? bench_.filer.cancel() : stop_solver(); })) {
    setObjectName("top_bar");
    setFixedHeight(34);
    stage_->setObjectName("stage");
    bar_->setTextVisible(false);
    bar_->setFixedWidth(160);
    plot_->setObjectName("error_curve");
    plot_->setFixedSize(150, 28);
    plot_->setToolTip(tr("The error at each step of the solver"));
    controls_->setLayout(
        make_row({bar_, plot_, make_tool_button(pause_), make_tool_button(step_), make_tool_button(stop_)}, 8));
    setLayout(make_row({stage_, nullptr, controls_}));
    layout()->setContentsMargins(12, 0, 8, 0);
    for (const TaskRunner* runner : {&bench.solver, &bench.filer}) {
        connect(runner, &TaskRunner::started, this, [this](const QString& title) {
            errors_.clear();
            show_progress({title.toStdString() + "…"});
            refresh();
        });
        connect(runner, &TaskRunner::progressed, this, &ProgressStrip::show_progress);
        connect(runner, &TaskRunner::paused_changed, this, &ProgressStrip::refresh);
        connect(runner, &TaskRunner::ended, this, &ProgressStrip::refresh);
    }
    connect(&bench.document, &Document::rig_changed, this, &ProgressStrip::refresh);
    refresh();
}

void ProgressStrip::show_progress(const Progress& progress) {
    stage_->setText(to_qt(progress.stage) + (progress.error_percent
                                                 ? tr("  ·  error %1").arg(percent_text(*progress.error_percent))
                                                 : QString()));
    bar_->setRange(0, progress.fraction > 0 ? 100 : 0);
    bar_->setValue(static_cast<int>(100 * progress.fraction));
    if (progress.error_percent)
        errors_ << QPointF(static_cast<double>(errors_.size()), *progress.error_percent);
    plot_->set_line(errors_);
    plot_->set_mark(errors_.size());
    plot_->setVisible(errors_.size() > 1);
}

void ProgressStrip::refresh() {
    const bool busy = bench_.solver.is_running() || bench_.filer.is_running();
    controls_->setVisible(busy);
    pause_->setIcon(icon(bench_.solver.is_paused() ? "play" : "pause"));
    pause_->setEnabled(bench_.solver.is_running());
    step_->setEnabled(bench_.solver.is_running());
    stop_->setEnabled(busy);
    if (busy)
        return;
    const auto rig = bench_.document.rig();
    const int vertices = (rig ? rig->mesh : bench_.document.project().examples.mesh()).vertex_count();
    stage_->setText(
        vertices == 0
            ? QString()
            : tr("%L1 vertices").arg(vertices) +
                  (rig ? tr("  ·  %1 bones  ·  up to %2 on a vertex").arg(rig->bone_count()).arg(rig->weights.limit())
                       : QString()));
}

} // namespace marrow::ui
