#pragma once

#include "core/jobs/rigging.h"
#include "ui/document/workbench.h"

#include <atomic>

namespace marrow::ui {

/// What a drop on the window starts: registering raw scans, finding the body, and rigging it.
class Rigging : public QObject {
    Q_OBJECT

public:
    explicit Rigging(Workbench& bench);

    /// Rigs `project`, as the step `text`; or, if that is empty, as the outcome of the latest step.
    void rig(const QString& text, Project project);

    /// The same for the document with other options.
    void change(const QString& text, const std::function<void(Project&, RiggingOptions&)>& edit);

    /// What was found and chosen for the rig on show, in a sentence or two; empty if it came another way.
    QString summary() const;

    /// Rigs the mesh in this file: as the template of the scans, or as the rest pose of the examples.
    void use_rest_file(const QString& path);

    /// A scan as it is being registered, with the template on it.
    struct LiveScan {
        RawScan scan;
        std::shared_ptr<const Rig> fitted;
    };

    const std::optional<LiveScan>& live_scan() const { return live_scan_; }

Q_SIGNALS:
    void changed();
    void scan_fitted(int index, double gap_percent);

private:
    void show_result(const BodyReport& body, bool is_first, const Transform& stood);
    void hear_of_scan(int run, int index, const RawScan& scan, const Mesh& nodes);

    Workbench& bench_;
    std::atomic<int> run_ = 0; ///< Goes up whenever a job ends, so that a late report is known for one.
    std::shared_ptr<const Rig> summarised_;
    QString summary_;
    std::optional<LiveScan> live_scan_;
};

} // namespace marrow::ui
