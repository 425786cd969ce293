#pragma once

#include "ui/document/workbench.h"

#include <QElapsedTimer>
#include <QFrame>
#include <QTimer>

class QComboBox;
class QLabel;

namespace marrow::ui {

/// Chooses a clip, plays and scrubs it, and keys poses into clips. Those commands are the widget's actions.
class Timeline : public QFrame {
public:
    explicit Timeline(Workbench& bench);

private:
    void set_playing(bool playing);
    void advance();
    void step(int keys);
    void key_pose_here();
    void refresh();

    Workbench& bench_;
    QComboBox* clips_;
    QComboBox* comparison_;
    QLabel* clock_;
    QAction* play_;
    QTimer ticker_;
    QElapsedTimer since_tick_;
};

} // namespace marrow::ui
