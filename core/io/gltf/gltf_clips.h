#pragma once

#include "core/io/gltf/gltf_file.h"
#include "core/io/scene/scene.h"

namespace marrow {

/// Where the file's nodes and morph targets are among the scene's.
struct GltfNumbering {
    std::vector<int> nodes;
    std::vector<int> first_channels; ///< For each of the scene's nodes, and one past the last.
};

/// Fills in how the scene rests, its clips, and which of its nodes move. The clips do not refer to `file`.
void read_gltf_motion(const GltfFile& file, const GltfNumbering& numbering, Scene& scene);

} // namespace marrow
