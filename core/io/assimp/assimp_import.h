#pragma once

#include "core/io/asset.h"

namespace marrow {

/// Reads glTF, GLB, FBX or Collada through Assimp. @param bytes the contents of `path`.
Asset import_scene(std::string bytes, const Path& path, Warnings& warnings);

} // namespace marrow
