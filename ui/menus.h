#pragma once

#include "ui/actions/marking.h"
#include "ui/actions/opening.h"
#include "ui/actions/predicting.h"
#include "ui/actions/rigging.h"

class QMenuBar;

namespace marrow::ui {

class Stage;
class ToolStrip;

/// The parts of the window whose commands the menus offer.
struct MenuSources {
    Workbench& bench;
    Opening& opening;
    Saving& saving;
    Learning& learning;
    Predicting& predicting;
    Rigging& rigging;
    Marking& marking;
    Stage& stage;
    ToolStrip& tools;
    QWidget& skeleton_panel;
    QWidget& timeline;
};

/// Fills the menus. The actions that it makes belong to `window`.
void build_menus(QMenuBar& bar, QWidget* window, const MenuSources& sources);

} // namespace marrow::ui
