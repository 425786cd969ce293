#pragma once

#include "core/io/scene/scene.h"

namespace marrow {

/// Reads binary or text FBX. @param bytes the contents of `path`. @throws InputError
Scene read_fbx(std::string bytes, const Path& path, Warnings& warnings);

} // namespace marrow
