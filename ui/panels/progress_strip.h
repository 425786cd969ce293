#pragma once

#include "ui/document/workbench.h"

#include <QFrame>
#include <QPolygonF>

class QLabel;
class QProgressBar;

namespace marrow::ui {

class Plot;

/// The foot of the window: the running job's stage, progress and error curve, with Pause, Step and Stop.
class ProgressStrip : public QFrame {
public:
    ProgressStrip(Workbench& bench, const std::function<void()>& stop_solver);

private:
    void show_progress(const Progress& progress);
    void refresh();

    Workbench& bench_;
    QLabel* stage_;
    QWidget* controls_;
    QProgressBar* bar_;
    Plot* plot_;
    QAction* pause_;
    QAction* step_;
    QAction* stop_;
    QPolygonF errors_;
};

} // namespace marrow::ui
