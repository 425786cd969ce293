#pragma once

#include "core/fit/fit_motion.h"
#include "core/io/load/load_asset.h"

namespace marrow {

/// Meshes or point clouds that need not correspond, from a file each or from one animated file.
std::vector<MotionFrame> load_frames(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings);

} // namespace marrow
