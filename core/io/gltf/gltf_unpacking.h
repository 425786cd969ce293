#pragma once

#include "core/io/gltf/gltf_file.h"

namespace marrow {

/// Each turns what one extension compressed into plain buffers of `model`, which is the file's own.
/// They throw InputError.

void unpack_meshopt(const GltfFile& file, tinygltf::Model& model);
void unpack_draco(const GltfFile& file, tinygltf::Model& model);

} // namespace marrow
