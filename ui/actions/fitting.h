#pragma once

#include "ui/document/workbench.h"

namespace marrow::ui {

/// Poses the rig to these frames, as a new clip. @param landmarks a file, or empty.
void start_fitting(Workbench& bench, const QStringList& paths, double smoothing, const QString& landmarks);

} // namespace marrow::ui
