#pragma once

#include "core/predict/creature/voxel_body.h"

namespace marrow {

/// The voxels at which two shells touch though neither grows from the other, as do the feet of a beetle or the two
/// wings on one side of a butterfly. A shell grows from the one that it meets first on the way out from the deepest
/// voxel.
/// @param walls for each voxel on the skin, each shell that it has skin of, as (voxel, shell).
std::vector<int> chance_contacts(const VoxelBody& body, std::span<const std::pair<int, int>> walls);

} // namespace marrow
