#pragma once

#include "core/io/scene/read_scene.h"

namespace marrow {

[[deprecated("Use read_asset.")]] inline Asset import_scene(std::string bytes, const Path& path, Warnings& warnings) {
    return with_morphs_as_poses(asset_from_scene(read_scene(std::move(bytes), path, warnings), to_text(path), warnings),
                                to_text(path));
}

} // namespace marrow
