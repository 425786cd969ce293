#include "core/io/motion/motion_files.h"

#include "core/base/error.h"
#include "core/base/words.h"
#include "core/io/asset.h"
#include "core/io/load/load_asset.h"
#include "core/io/motion/bvh.h"
#include "core/io/project/project.h"
#include "core/io/scene/read_scene.h"
#include "core/io/text.h"

#include <nlohmann/json.hpp>

namespace marrow {
namespace {

MotionSource read_any_motion(const Path& path, Warnings& warnings) {
    const std::string name = to_text(path);
    if (extension_of(path) == ".bvh")
        return parse_bvh(read_file(path), name, to_text(path.stem()), warnings);
    if (!is_scene_file(path) && !is_project(path) && !is_motion_format(path))
        throw InputError(name, "is no motion file, and no built-in motion",
                         "Give a .bvh, .fbx, .glb, .gltf, .vrma or .dae file, or a name such as walk.");
    Warnings of_the_mesh; // Which is not used.
    Rig rig = is_project(path) ? load_rig(path, {}, of_the_mesh)
                               : motion_from_scene(read_scene(read_file(path), path, of_the_mesh), name, warnings);
    return {name, std::move(rig.skeleton), std::move(rig.clips)};
}

} // namespace

MotionSource load_motion(const Path& path, const std::string& take, Warnings& warnings) {
    MotionSource source = read_any_motion(path, warnings);
    if (source.clips.empty() || source.skeleton.empty())
        throw InputError(source.name, "has no clip that moves a bone", "Export it with its animation.");
    // Mixamo gives every clip that one name.
    const auto name_of = [&](const Clip& clip) {
        return clip.name.ends_with("mixamo.com") ? to_text(path.stem()) : clip.name;
    };
    std::vector<std::string> names;
    for (const Clip& clip : source.clips)
        names.push_back(quote(name_of(clip)));
    std::erase_if(source.clips,
                  [&](const Clip& clip) { return !take.empty() && clip.name != take && name_of(clip) != take; });
    if (source.clips.empty())
        throw InputError(source.name, "has no clip " + quote(take), "Choose from " + list_in_words(names, 60) + ".");
    for (Clip& clip : source.clips)
        clip.name = name_of(clip);
    return source;
}

bool is_motion_format(const Path& path) {
    return extension_of(path) == ".bvh" || extension_of(path) == ".vrma";
}

bool is_motion_only(const Path& path) {
    if (!is_scene_file(path))
        return is_motion_format(path);
    Warnings unused;
    const Scene scene = read_scene(read_file(path), path, unused);
    return scene.pieces.empty() && !scene.clips.empty();
}

BoneMap read_bone_map(const Path& path) {
    const std::string text = decode_text(read_file(path));
    const auto pairs =
        std::ranges::count(text, '[') > 10'000 ? nlohmann::json() : nlohmann::json::parse(text, nullptr, false);
    if (!pairs.is_object() ||
        !std::ranges::all_of(pairs, [](const nlohmann::json& value) { return value.is_string() || value.is_null(); }))
        throw InputError(to_text(path), "is no bone map",
                         R"(Write it as JSON, with the rig's bones first: {"hips": "Hips", "head": "Head"}.)");
    BoneMap map;
    for (const auto& pair : pairs.items()) {
        if (pair.value().is_string() && !pair.value().get<std::string>().empty())
            map[pair.key()] = pair.value();
    }
    return map;
}

std::string bone_map_text(const BoneMap& map) {
    return nlohmann::json(map).dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

} // namespace marrow
