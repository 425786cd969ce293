#pragma once

#include "ui/actions/animating.h"

#include <QWidget>

namespace marrow::ui {

/// A button for each built-in motion that suits the rig, whichever method made it, and their speed and stride. Hidden
/// while there is no rig.
class MotionsPanel : public QWidget {
public:
    MotionsPanel(Workbench& bench, Animating& animating);
};

} // namespace marrow::ui
