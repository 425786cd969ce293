#pragma once

#include "ui/document/workbench.h"

#include <QScrollArea>

class QSlider;

namespace marrow::ui {

/// Sliders that blend the subjects' builds, and move along the main ways in which they differ. It shows only for a rig
/// with shape bones.
class BodiesPanel : public QScrollArea {
public:
    explicit BodiesPanel(Workbench& bench);

private:
    void rebuild();
    void apply();

    Workbench& bench_;
    std::vector<std::string> names_;
    std::vector<QSlider*> shares_;
    std::vector<QSlider*> deviations_;
};

} // namespace marrow::ui
