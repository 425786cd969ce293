#pragma once

#include "ui/actions/weighting.h"

#include <QFrame>

namespace marrow::ui {

/// What can be done to the selected skin. It floats over the viewport while the tool that selects skin is in hand.
class WeightsPanel : public QFrame {
public:
    WeightsPanel(Workbench& bench, Weighting& weighting);
};

} // namespace marrow::ui
