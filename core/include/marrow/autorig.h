#pragma once

/// One step from a mesh, or poses of one, to a rig on a standard skeleton.
///
///     const BodyNetwork network = load_body_network(installed_body_model(program_folder));
///     const Rig rig = rig_character(one_example(mesh, "hero"), std::nullopt, {network}).rig;
///
/// @pre several poses share their vertices. Raw scans go through marrow/scans.h first.

#include "core/autorig/autorig.h"
#include "core/io/model_file.h"
