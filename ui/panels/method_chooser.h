#pragma once

#include "ui/document/workbench.h"

#include <QWidget>

namespace marrow::ui {

/// Heads the side panel. Marrow picks the method from what was dropped; this shows which, and lets the artist overrule.
class MethodChooser : public QWidget {
public:
    /// @param window gets the shortcuts, so that they work on the welcome screen too.
    MethodChooser(Workbench& bench, QWidget* window);
};

} // namespace marrow::ui
