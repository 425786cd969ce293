#include "core/io/load/load_asset.h"

#include "core/base/limits.h"
#include "core/io/text.h"
#include "core/mesh/morphs.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

ExampleSet sample_poses(const Asset& asset, const std::string& name, const LoadOptions& options, bool takes_morphs) {
    const auto keys = chosen_keys(asset, name, options);
    const int morphs =
        takes_morphs && options.clip.empty() ? std::max(count_of(asset.morphs), count_of(*asset.mesh.morphs)) : 0;
    require_memory(3.0 * sizeof(double) * asset.mesh.vertex_count() * (count_of(keys) + morphs), name);
    ExampleSet examples(keys.empty() && morphs == 0 ? as_saved(asset) : asset.mesh);
    if (keys.empty())
        examples.add(name, examples.mesh().positions);
    for (const auto& [clip, key] : keys)
        examples.add(name + ": " + clip->name + " " + std::to_string(key + 1), skin(*asset.rig, clip->keys[key].pose));
    for (int index = 0; index < morphs; ++index) {
        if (asset.morphs.empty())
            examples.add(name + ": " + (*asset.mesh.morphs)[index].name,
                         morphed_positions(asset.mesh, (*asset.mesh.morphs)[index]));
        else
            examples.add({name + ": " + asset.morphs[index].name, asset.morphs[index].positions});
    }
    return examples;
}

} // namespace

Asset read_in_space(const Path& path, const LoadOptions& options, Warnings& warnings) {
    if (!is_project(path))
        return transformed(read_character(path, warnings), options.space.to_standard());
    const Project project = load_project(path);
    Asset asset{project.rig ? project.rig->mesh : project.examples.mesh()};
    if (project.rig)
        asset.rig = *project.rig;
    if (asset.mesh.vertex_count() == 0)
        throw InputError(to_text(path), "the project is empty", "Open a mesh or examples in it first.");
    return transformed(std::move(asset), options.space.to_standard());
}

std::vector<std::pair<const Clip*, int>> chosen_keys(const Asset& asset, const std::string& name,
                                                     const LoadOptions& options) {
    std::vector<std::pair<const Clip*, int>> keys;
    std::string known;
    const std::span<const Clip> clips = asset.rig ? std::span(asset.rig->clips) : std::span<const Clip>();
    for (const Clip& clip : clips) {
        known += (known.empty() ? "" : ", ") + clip.name;
        if (!options.clip.empty() && options.clip != clip.name)
            continue;
        for (int key = 0; key < count_of(clip.keys); ++key)
            keys.emplace_back(&clip, key);
    }
    if (keys.empty() && !options.clip.empty())
        throw InputError(name, "has no clip " + quote(options.clip),
                         known.empty() ? "It has no clips at all." : "Its clips are " + known + ".");
    const std::size_t count = std::min<std::size_t>(keys.size(), options.most_frames);
    for (std::size_t i = 0; i < count; ++i)
        keys[i] = keys[i * keys.size() / count];
    keys.resize(count);
    return keys;
}

ExampleSet sample_asset(const Asset& asset, const std::string& name, const LoadOptions& options) {
    const bool has_moving_bones = asset.rig && asset.rig->bone_count() > 1 && !asset.rig->clips.empty();
    return sample_poses(asset, name, options, !has_moving_bones || morphs_are_poses(asset.mesh));
}

Asset load_character(const Path& path, const LoadOptions& options, Warnings& warnings) {
    Asset asset = read_in_space(path, options, warnings);
    return asset.is_unwelded ? welded(std::move(asset)) : asset;
}

Asset load_asset(const Path& path, const LoadOptions& options, Warnings& warnings) {
    return with_morphs_as_poses(load_character(path, options, warnings), to_text(path));
}

Mesh as_saved(const Asset& asset) {
    return asset.rig && !asset.rig->saved_pose.empty() ? reposed(asset.mesh, skin(*asset.rig, asset.rig->saved_pose))
                                                       : asset.mesh;
}

ExampleSet one_example(const Mesh& mesh, const std::string& name) {
    ExampleSet examples(mesh);
    examples.add(name, mesh.positions);
    return examples;
}

Project open_as_project(const Path& path, const LoadOptions& options, Warnings& warnings) {
    if (is_project(path))
        return transformed(load_project(path), options.space.to_standard());
    Project project;
    Asset asset = load_character(path, options, project.reading_warnings);
    std::ranges::copy(project.reading_warnings, std::back_inserter(warnings));
    project.examples = sample_poses(asset, to_text(path), options, morphs_are_poses(asset.mesh));
    if (asset.rig)
        project.rig = std::make_shared<const Rig>(std::move(*asset.rig));
    return project;
}

Mesh load_mesh(const Path& path, const LoadOptions& options, Warnings& warnings) {
    const Asset asset = load_character(path, options, warnings);
    Mesh mesh = as_saved(asset);
    // Beside an animated prop, it is the character that stands still.
    if (asset.rig && !mesh.surface->still_parts.empty() && std::ranges::count(deforming_bones(*asset.rig), true) < 2) {
        auto surface = std::make_shared<Surface>(*mesh.surface);
        surface->still_parts.clear();
        mesh.surface = std::move(surface);
    }
    return mesh;
}

Rig load_rig(const Path& path, const LoadOptions& options, Warnings& warnings) {
    Asset asset = load_character(path, options, warnings);
    if (!asset.rig)
        throw InputError(to_text(path), "has no skin: no skeleton moves its mesh",
                         "Choose a rigged glTF, GLB, FBX, Collada or project file.");
    return std::move(*asset.rig);
}

} // namespace marrow
