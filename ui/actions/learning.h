#pragma once

#include "core/jobs/next_job.h"
#include "ui/document/workbench.h"

namespace marrow::ui {

/// Starts the solves of the Learn workspace, and puts their results into the document.
class Learning : public QObject {
    Q_OBJECT

public:
    explicit Learning(Workbench& bench);

    /// From nothing, as a step of its own.
    void learn();

    /// Weights and poses for the skeleton in this file.
    void learn_for_skeleton(const QString& path);

    /// From the rig on show, keeping its edits.
    void refine();

    /// From the rig on show, with this many bones; or from nothing, with an automatic count.
    void set_bone_count(std::optional<int> bones);

    /// Shows a rig with about this many bones at once, if one is ready and the artist's own has no edits.
    void preview_bone_count(int bones);

    /// Commits a change to the examples or the settings, and solves again as part of the same step.
    void change(const QString& text, Project project);

    /// Ends whichever solve is running. A learned rig that was forming is kept as far as it got; any other is dropped.
    void stop();

    bool can_learn() const;
    bool can_refine() const;
    bool can_plot() const;

    /// The estimated error for each number of bones; empty until it is worked out.
    const std::vector<CurvePoint>& curve() const { return curve_; }

Q_SIGNALS:
    void curve_changed();

private:
    /// @param text of the step to commit; empty to amend the last one.
    /// @param may_undo that one is taken back if the solver refuses what it asks.
    void solve(const QString& text, Project project, NextJob job, bool live, bool may_undo = false);
    void update_curve();

    Workbench& bench_;
    bool is_learning_ = false; ///< The solver runs a job of ours, whose snapshots are whole rigs.
    TaskRunner curve_runner_;
    std::vector<CurvePoint> curve_;
    std::vector<std::shared_ptr<const Rig>> rigs_by_count_; ///< Of the curve's examples.
    std::vector<const Points*> curve_examples_;
};

} // namespace marrow::ui
