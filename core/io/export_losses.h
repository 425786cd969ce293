#pragma once

#include "core/io/export.h"

namespace marrow {

/// What a file of this path's format cannot hold of the rig, as warnings that name the file. Empty if it holds all.
Warnings export_losses(const Rig& rig, const Path& path, const ExportOptions& options = {});

} // namespace marrow
