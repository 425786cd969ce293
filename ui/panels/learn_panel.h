#pragma once

#include "ui/actions/opening.h"

#include <QTimer>
#include <QWidget>

class QCheckBox;
class QPushButton;
class QSlider;
class QSpinBox;

namespace marrow::ui {

class Plot;

/// The Learn workspace's side: the examples, and the number of bones over the plot of its error.
class LearnPanel : public QWidget {
public:
    LearnPanel(Workbench& bench, Learning& learning, Opening& opening);

private:
    void choose_count(int bones);
    void refresh();
    void refresh_plot();

    Workbench& bench_;
    Learning& learning_;
    Plot* plot_;
    QSlider* slider_;
    QSpinBox* count_;
    QCheckBox* automatic_;
    QCheckBox* symmetric_;
    QPushButton* learn_;
    QPushButton* refine_;
    QTimer pause_; ///< Lets a drag of the slider rest for a moment before each solve.
};

} // namespace marrow::ui
