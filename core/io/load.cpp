#include "core/io/load.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/io/text.h"
#include "core/mesh/correspondence.h"
#include "core/rig/skinning.h"

#include <algorithm>
#include <exception>

namespace marrow {
namespace fs = std::filesystem;
namespace {

std::vector<Path> list_folder(const Path& folder, const std::function<bool(const Path&)>& wanted) {
    std::vector<Path> files;
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, error)) {
        const Path name = entry.path().filename();
        if (!to_text(name).starts_with('.') && !entry.is_directory(error) && wanted(name))
            files.push_back(folder / name);
    }
    std::ranges::sort(files, [](const Path& a, const Path& b) { return natural_less(to_text(a), to_text(b)); });
    return files;
}

std::vector<Path> meshes_in(const Path& folder) {
    std::vector<Path> files = list_folder(
        folder, [](const Path& name) { return std::ranges::count(mesh_extensions(), extension_of(name)) > 0; });
    if (files.empty())
        throw InputError(to_text(folder), "the folder holds no meshes",
                         "Put OBJ, PLY, OFF, STL, glTF, GLB, FBX or Collada files in it.");
    // A rig that was exported beside its examples is not one of them.
    const auto is_scene = [](const Path& file) {
        return std::ranges::count(std::span(mesh_extensions()).last(4), extension_of(file)) > 0;
    };
    if (2 * std::ranges::count_if(files, is_scene) < count_of(files))
        std::erase_if(files, is_scene);
    return files;
}

/// The files that a name such as walk_###.obj or walk_%03d.obj stands for.
std::vector<Path> sequence_of(const Path& pattern) {
    const std::string name = to_text(pattern.filename());
    const std::size_t start = name.find_first_of("#%");
    if (start == std::string::npos)
        return {};
    const std::size_t end = name[start] == '#' ? name.find_first_not_of('#', start) : name.find('d', start) + 1;
    const std::string suffix = name.substr(std::min(end, name.size()));
    return list_folder(pattern.parent_path(), [&](const Path& file) {
        const std::string other = to_text(file);
        return other.size() > start + suffix.size() && other.starts_with(name.substr(0, start)) &&
               other.ends_with(suffix) && other.find_first_not_of("0123456789", start) >= other.size() - suffix.size();
    });
}

/// `asset`'s pose on the vertices of `first`: by their order where the format keeps it, and else by face corner.
Points match_pose(Asset asset, const std::string& name, const Asset& first, const std::string& first_name) {
    std::optional<Points> by_corner =
        asset.keeps_vertex_order && first.keeps_vertex_order ? std::nullopt : match_by_corner(first.mesh, asset.mesh);
    Points pose = std::move(by_corner ? *by_corner : asset.mesh.positions);
    require_same_vertices(count_of(pose), name, first.mesh.vertex_count(), first_name);
    if (!keeps_edge_lengths(first.mesh, pose)) {
        const double scale = diagonal(pose) / diagonal(first.mesh.positions);
        if (scale > 2.2 || scale < 1 / 2.2)
            throw InputError(name, "is in another unit than " + first_name, "Export all examples at one scale.");
        throw InputError(
            name, "its vertices do not correspond to those of " + first_name,
            "Export every pose with the same vertex order. To rig a different mesh, transfer a rig to it.");
    }
    return pose;
}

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

} // namespace

std::vector<Path> expand_paths(std::span<const Path> paths) {
    std::vector<Path> files;
    for (const Path& path : paths) {
        std::error_code error;
        std::vector<Path> found = fs::is_directory(path, error) ? meshes_in(path)
                                  : fs::exists(path, error)     ? std::vector<Path>()
                                                                : sequence_of(path);
        if (found.empty())
            found.push_back(path);
        files.insert(files.end(), found.begin(), found.end());
    }
    return files;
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

ExampleSet load_examples(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings) {
    const std::vector<Path> files = expand_paths(paths);
    if (files.empty())
        return {};
    const std::string first_name = to_text(files[0]);
    if (files.size() == 1 && is_project(files[0]))
        return load_project(files[0]).active_examples();
    if (files.size() == 1)
        return sample_asset(load_asset(files[0], options, warnings), first_name, options);

    require_at_most(files.size(), max_examples, "examples", first_name);
    Asset first = read_in_space(files[0], options, warnings);
    require_memory(3.0 * sizeof(double) * first.mesh.vertex_count() * count_of(files), first_name);
    std::vector<Example> poses(files.size(), {first_name, std::make_shared<const Points>(first.mesh.positions)});
    // The first bad file in the list is the one to report, whichever thread meets one first.
    std::vector<std::exception_ptr> failures(files.size());
    parallel_for(count_of(files) - 1, 1, [&](int index) {
        const Path& file = files[index + 1];
        try {
            Warnings unused_materials;
            poses[index + 1] = {
                to_text(file), std::make_shared<const Points>(match_pose(read_in_space(file, options, unused_materials),
                                                                         to_text(file), first, first_name))};
        } catch (const InputError&) {
            failures[index] = std::current_exception();
        }
    });
    for (const std::exception_ptr& failure : failures) {
        if (failure)
            std::rethrow_exception(failure);
    }
    Asset all{.mesh = std::move(first.mesh), .morphs = std::move(poses)};
    if (first.is_unwelded)
        all = welded(std::move(all));
    ExampleSet examples(all.mesh);
    for (const Example& pose : all.morphs)
        examples.add(pose);
    return examples;
}

std::vector<Path> subject_folders(std::span<const Path> paths) {
    std::error_code error;
    const auto is_folder = [&](const Path& path) { return fs::is_directory(path, error); };
    if (paths.empty() || !std::ranges::all_of(paths, is_folder))
        return {};
    if (paths.size() > 1)
        return {paths.begin(), paths.end()};
    std::vector<Path> folders;
    for (const auto& entry : fs::directory_iterator(paths[0], error)) {
        if (std::ranges::count(mesh_extensions(), extension_of(entry.path())) > 0)
            return {};
        if (is_folder(entry.path()) && !to_text(entry.path().filename()).starts_with('.'))
            folders.push_back(entry.path());
    }
    std::ranges::sort(folders, [](const Path& a, const Path& b) { return natural_less(to_text(a), to_text(b)); });
    return folders;
}

ExampleSet with_more_examples(ExampleSet examples, std::span<const Path> paths, const LoadOptions& options,
                              Warnings& warnings) {
    for (const Path& path : paths) {
        const std::string last_subject = examples[examples.size() - 1].subject;
        const std::string subject =
            !last_subject.empty() && fs::is_directory(path) ? to_text(path.filename()) : last_subject;
        for (const Path& file : expand_paths({&path, 1}))
            examples.add(
                {to_text(file),
                 std::make_shared<const Points>(load_matching_pose(file, examples, options, warnings).positions), true,
                 subject});
    }
    return examples;
}

ExampleSet load_subjects(std::span<const Path> folders, const LoadOptions& options, Warnings& warnings) {
    ExampleSet all;
    for (const Path& folder : folders) {
        const ExampleSet own = load_examples({&folder, 1}, options, warnings);
        const Path whole = fs::absolute(folder).lexically_normal();
        const std::string name = to_text(
            fs::is_directory(folder) ? (whole.has_filename() ? whole : whole.parent_path()).filename() : whole.stem());
        if (all.empty())
            all = ExampleSet(own.mesh());
        require_same_vertices(own.mesh().vertex_count(), to_text(folder), all.mesh().vertex_count(),
                              to_text(folders[0]));
        if (std::ranges::count(all, name, &Example::subject) > 0)
            throw InputError(to_text(folder), "another subject is also called " + quote(name),
                             "Give each subject's folder its own name.");
        for (Example example : own) {
            example.subject = name;
            all.add(std::move(example));
        }
    }
    return all;
}

std::vector<MotionFrame> load_frames(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings) {
    const std::vector<Path> files = expand_paths(paths);
    require_at_most(files.size(), max_examples, "frames", files.empty() ? "" : to_text(files[0]));
    std::vector<MotionFrame> frames;
    if (files.size() == 1) {
        const ExampleSet poses = load_examples(files, options, warnings);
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

Mesh load_matching_pose(const Path& path, const ExampleSet& examples, const LoadOptions& options, Warnings& warnings) {
    Asset asset = read_in_space(path, options, warnings);
    Mesh own = asset.mesh;
    Points pose = match_pose(std::move(asset), to_text(path), {examples.mesh()}, examples[0].name);
    return count_of(pose) == own.vertex_count() && pose == own.positions ? own
                                                                         : reposed(examples.mesh(), std::move(pose));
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
