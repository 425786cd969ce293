#include "core/io/load/load_asset.h"

#include "core/base/limits.h"
#include "core/io/text.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {

Asset read_in_space(const Path& path, const LoadOptions& options, Warnings& warnings) {
    if (!is_project(path))
        return transformed(read_asset(path, warnings), options.space.to_standard());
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
    for (const Clip& clip : asset.rig ? std::span(asset.rig->clips) : std::span<const Clip>()) {
        known += (known.empty() ? "" : ", ") + clip.name;
        for (int key = 0; key < count_of(clip.keys) && (options.clip.empty() || options.clip == clip.name); ++key)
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
    const auto keys = chosen_keys(asset, name, options);
    require_memory(3.0 * sizeof(double) * asset.mesh.vertex_count() * count_of(keys), name);
    ExampleSet examples(asset.mesh);
    if (keys.empty())
        examples.add(name, asset.mesh.positions);
    for (const auto& [clip, key] : keys)
        examples.add(name + ": " + clip->name + " " + std::to_string(key + 1), skin(*asset.rig, clip->keys[key].pose));
    for (const Example& morph : options.clip.empty() ? std::span(asset.morphs) : std::span<const Example>())
        examples.add({name + ": " + morph.name, morph.positions});
    return examples;
}

Asset load_asset(const Path& path, const LoadOptions& options, Warnings& warnings) {
    Asset asset = read_in_space(path, options, warnings);
    return asset.is_unwelded ? welded(std::move(asset)) : asset;
}

Project open_as_project(const Path& path, const LoadOptions& options, Warnings& warnings) {
    if (is_project(path))
        return transformed(load_project(path), options.space.to_standard());
    Asset asset = load_asset(path, options, warnings);
    Project project;
    project.examples = sample_asset(asset, to_text(path), options);
    if (asset.rig)
        project.rig = std::make_shared<const Rig>(std::move(*asset.rig));
    return project;
}

Mesh load_mesh(const Path& path, const LoadOptions& options, Warnings& warnings) {
    return load_asset(path, options, warnings).mesh;
}

Rig load_rig(const Path& path, const LoadOptions& options, Warnings& warnings) {
    Asset asset = load_asset(path, options, warnings);
    if (!asset.rig)
        throw InputError(to_text(path), "has no skin: no skeleton moves its mesh",
                         "Choose a rigged glTF, GLB, FBX, Collada or project file.");
    return std::move(*asset.rig);
}

} // namespace marrow
