#pragma once

#include "ui/document/workbench.h"

#include <QScrollArea>

class QSlider;

namespace marrow::ui {

/// A slider for each morph target, which follows the clip until it is moved. It shows only if the mesh has any.
class MorphsPanel : public QScrollArea {
public:
    explicit MorphsPanel(Workbench& bench);

private:
    void rebuild();
    void follow();

    Workbench& bench_;
    std::vector<std::string> names_;
    std::vector<QSlider*> sliders_;
};

} // namespace marrow::ui
