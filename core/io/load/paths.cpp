#include "core/io/load/paths.h"

#include "core/io/asset.h"

#include <algorithm>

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
    if (2 * std::ranges::count_if(files, is_scene_file) < count_of(files))
        std::erase_if(files, is_scene_file);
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

} // namespace marrow
