#pragma once

#include "ui/actions/opening.h"

namespace marrow::ui {

/// Asks for captured frames and the options of fitting, and starts it.
void ask_to_fit_motion(Opening& opening, QWidget* parent);

} // namespace marrow::ui
