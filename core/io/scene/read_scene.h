#pragma once

#include "core/io/scene/scene.h"

namespace marrow {

/// Reads glTF, GLB, VRM, FBX or Collada, by the extension. @param bytes the contents of `path`. @throws InputError
Scene read_scene(std::string bytes, const Path& path, Warnings& warnings);

} // namespace marrow
