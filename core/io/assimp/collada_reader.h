#pragma once

#include "core/io/scene/scene.h"

namespace marrow {

/// @param bytes the contents of `path`. @throws InputError
Scene read_collada(std::string bytes, const Path& path, Warnings& warnings);

} // namespace marrow
