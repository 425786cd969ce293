#pragma once

/// @file
/// Writing glTF, VRM, FBX, Collada, a Maya script or OBJ; the extension picks the format.
///
/// Files replace their destinations only when all of them are whole. `export_rig` does not say what a format cannot
/// hold: ask `export_losses`, or use `stage_export`.
///
/// @pre the destination's folder exists.
///
///     marrow::export_rig(rig, "knight.fbx", {.space = {marrow::UpAxis::Z, 0.01}, .root_motion = true});

#include "core/io/export.h"
#include "core/io/export_losses.h"
