#include "core/io/load/load_frames.h"

#include "core/base/limits.h"
#include "core/io/load/load_examples.h"

#include <utility>

namespace marrow {
namespace {

ExampleSet keys_as_frames(const Path& path, const LoadOptions& options, Warnings& warnings) {
    Asset asset = load_character(path, options, warnings);
    const std::size_t keys = chosen_keys(asset, to_text(path), {options.space, options.clip, max_examples + 1}).size();
    if (keys > 0)
        asset.mesh.morphs = std::make_shared<MorphTargets>(); // They are no part of the motion.
    if (std::cmp_greater(keys, options.most_frames))
        warnings.push_back(to_text(path) + ": only " + std::to_string(options.most_frames) +
                           " of its keys are used, so the clip plays faster.");
    return sample_asset(asset, to_text(path), options);
}

} // namespace

std::vector<MotionFrame> load_frames(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings) {
    const std::vector<Path> files = expand_paths(paths);
    require_at_most(files.size(), max_examples, "frames", files.empty() ? "" : to_text(files[0]));
    std::vector<MotionFrame> frames;
    if (files.size() == 1) {
        const ExampleSet poses = is_project(files[0]) ? load_examples(files, options, warnings)
                                                      : keys_as_frames(files[0], options, warnings);
        for (const Example& pose : poses)
            frames.push_back({pose.name, {*pose.positions, poses.mesh().surface}});
        return frames;
    }
    for (const Path& file : files) {
        Warnings unused_materials;
        Mesh mesh = load_mesh(file, options, unused_materials);
        // Frames mostly have the same faces, and one copy of those will do.
        const bool same_faces = !frames.empty() && frames.back().mesh.triangles() == mesh.triangles();
        frames.push_back(
            {to_text(file), {std::move(mesh.positions), same_faces ? frames.back().mesh.surface : mesh.surface}});
        if (frames.size() == 1)
            require_memory(3.0 * sizeof(double) * frames[0].mesh.vertex_count() * count_of(files), frames[0].name);
    }
    return frames;
}

} // namespace marrow
