#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// The mesh's vertices with its morph targets at these weights. Without any, each target has its own.
Points morphed_positions(const Mesh& mesh, std::span<const float> weights = {});

/// The same with one target alone, at full weight.
Points morphed_positions(const Mesh& mesh, const MorphTarget& morph);

/// Whether the targets are poses of the whole body, and not expressions or corrections.
bool morphs_are_poses(const Mesh& mesh);

} // namespace marrow
