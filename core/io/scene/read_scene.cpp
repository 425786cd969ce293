#include "core/io/scene/read_scene.h"

#include "core/io/assimp/collada_reader.h"
#include "core/io/assimp/fbx_reader.h"
#include "core/io/gltf/gltf_reader.h"

namespace marrow {

Scene read_scene(std::string bytes, const Path& path, Warnings& warnings) {
    const std::string extension = extension_of(path);
    return (extension == ".fbx"   ? read_fbx
            : extension == ".dae" ? read_collada
                                  : read_gltf)(std::move(bytes), path, warnings);
}

} // namespace marrow
