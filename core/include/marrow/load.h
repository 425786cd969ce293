#pragma once

/// @file
/// Reading OBJ, PLY, OFF, STL, glTF, VRM, FBX and Collada, as one mesh, a rig, examples or frames.
///
/// No file is trusted: a damaged one throws `InputError`. Whatever is worked around or left out is added to `warnings`,
/// which the caller should show.
///
///     marrow::Warnings warnings;
///     const marrow::Rig rig = marrow::load_rig("knight.fbx", {}, warnings);
///     const marrow::ExampleSet examples = marrow::load_examples(std::array{marrow::Path("poses")}, {}, warnings);

#include "core/io/landmark_file.h"
#include "core/io/load/load_asset.h"
#include "core/io/load/load_examples.h"
#include "core/io/load/load_frames.h"
#include "core/io/load/paths.h"
