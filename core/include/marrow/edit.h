#pragma once

/// @file
/// An artist's edits: joints, the tree, names, painted weights and keys.
///
/// Each edit takes a rig and returns another, and locks what it settled, so that `refine_rig` keeps it. One that cannot
/// be done throws `InputError`. Bones may get new indices, but keep their ids.
///
/// @pre each bone index is one of the rig's.
///
///     rig = marrow::split_bone(rig, marrow::find_bone(rig.skeleton, "tail_01"));
///     rig = marrow::rename_bone(rig, 0, "hips");

#include "core/anatomy/root.h"
#include "core/fit/pose/inverse_kinematics.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/weight_painter.h"
