#pragma once

#include "ui/actions/predicting.h"

#include <QWidget>

namespace marrow::ui {

/// The Predict workspace's side.
class PredictPanel : public QWidget {
public:
    PredictPanel(Workbench& bench, Predicting& predicting);
};

} // namespace marrow::ui
