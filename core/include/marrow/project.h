#pragma once

/// @file
/// The `.marrow` file, which holds a whole piece of work: examples, settings, rigs and edits.
///
/// Every released version opens. A newer or a damaged file throws `InputError`.
///
///     marrow::Project project = marrow::load_project("knight.marrow");
///     project.rig = std::make_shared<const marrow::Rig>(marrow::learn_rig(project.active_examples()));
///     marrow::save_project(project, "knight.marrow");

#include "core/io/project/project.h"
