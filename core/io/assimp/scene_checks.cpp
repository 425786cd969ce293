#include "core/io/assimp/scene_checks.h"

#include "core/io/assimp/collada_checks.h"
#include "core/io/assimp/fbx_tree.h"
#include "core/io/text.h"

namespace marrow {

std::string checked_scene_bytes(std::string bytes, const Path& path) {
    const std::string subject = to_text(path);
    if (is_binary_fbx(bytes)) {
        parse_fbx(bytes, subject);
        return bytes;
    }
    if (extension_of(path) != ".glb")
        bytes = decode_text(std::move(bytes));
    if (extension_of(path) == ".dae")
        check_collada(bytes, subject);
    return bytes;
}

} // namespace marrow
