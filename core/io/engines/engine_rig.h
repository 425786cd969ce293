#pragma once

#include "core/io/export.h"

namespace marrow {

/// The rig as the file at `path` is to hold it: with the stance, bones, names, axes and clips that the options and the
/// format ask for, skinned linearly, and in the file's space.
Rig engine_rig(Rig rig, const Path& path, const ExportOptions& options, Warnings& warnings);

} // namespace marrow
