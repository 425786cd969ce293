#pragma once

#include "core/fit/fit_motion.h"
#include "ui/document/workbench.h"

namespace marrow::ui {

/// Asks for captured frames and the options of fitting, and starts it.
void ask_to_fit_motion(Workbench& bench, QWidget* parent);

} // namespace marrow::ui
