#pragma once

#include "core/io/scene/scene.h"

namespace marrow {

/// Reads glTF, GLB or VRM. @param bytes the contents of `path`. @throws InputError
Scene read_gltf(std::string bytes, const Path& path, Warnings& warnings);

} // namespace marrow
