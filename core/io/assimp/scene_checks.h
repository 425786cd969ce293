#pragma once

#include "core/io/files.h"

namespace marrow {

/// A scene file's bytes as Assimp needs them: text as UTF-8 without a byte-order mark, and glTF joints with names of
/// their own. It also refuses the damage that Assimp would pass over in silence, crash on, or allocate for without
/// limit.
/// @throws InputError
std::string checked_scene_bytes(std::string bytes, const Path& path);

} // namespace marrow
