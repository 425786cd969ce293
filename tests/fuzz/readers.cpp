#include "core/base/error.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/io/motion/bvh.h"
#include "core/io/project/archive.h"
#include "core/io/project/project.h"
#include "core/io/scene/read_scene.h"

/// Any bytes give a mesh, a motion, a project or an InputError. Their start picks the reader, so real files serve as
/// seeds.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    using namespace marrow;
    std::string bytes(data, size);
    try {
        Warnings warnings;
        if (bytes.starts_with("MARROW")) {
            seal_archive(bytes); // Or the checksum would turn nearly every input away.
            parse_project(bytes, "fuzz");
        } else if (bytes.starts_with("HIERARCHY")) {
            parse_bvh(bytes, "fuzz", "clip", warnings);
        } else if (bytes.starts_with("glTF") || bytes.starts_with("{")) {
            asset_from_scene(read_scene(bytes, bytes[0] == '{' ? "fuzz.gltf" : "fuzz.glb", warnings), "fuzz", warnings);
        } else if (bytes.starts_with("Kaydara") || bytes.starts_with("; FBX")) {
            asset_from_scene(read_scene(bytes, "fuzz.fbx", warnings), "fuzz", warnings);
        } else {
            (bytes.starts_with("ply")   ? parse_ply
             : bytes.starts_with("OFF") ? parse_off
                                        : parse_obj)(bytes, "fuzz", warnings);
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
