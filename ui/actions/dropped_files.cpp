#include "ui/actions/dropped_files.h"

#include "core/io/motion/motion_files.h"
#include "core/io/project/project_scans.h"

namespace marrow::ui {
namespace {

/// Of two files, the rigged one and the other, unless that is a pose of it.
std::optional<std::pair<Path, Path>> rig_and_new_mesh(const std::vector<Path>& files) {
    if (files.size() != 2 || std::ranges::none_of(files, is_scene_file) || std::ranges::any_of(files, is_project))
        return std::nullopt;
    Warnings ignored; // The reading that counts gives them again.
    const Asset first = read_character(files[0], ignored);
    const Asset second = read_character(files[1], ignored);
    // A format may split the vertices of one mesh at its seams, but it keeps the triangles.
    const bool is_one_mesh = first.mesh.vertex_count() == second.mesh.vertex_count() ||
                             first.mesh.triangles().size() == second.mesh.triangles().size();
    if (first.rig.has_value() == second.rig.has_value() || is_one_mesh)
        return std::nullopt;
    return first.rig ? std::pair(files[0], files[1]) : std::pair(files[1], files[0]);
}

} // namespace

DroppedFile kind_of_file(const Path& path) {
    if (extension_of(path) == ".bvh" || (is_scene_file(path) && is_motion_only(path)))
        return DroppedFile::Motion;
    Warnings ignored;
    return is_scene_file(path) && read_character(path, ignored).rig ? DroppedFile::Rig : DroppedFile::Mesh;
}

Project read_anything(const std::vector<Path>& paths, Warnings& warnings) {
    Project project;
    const std::vector<Path> folders = subject_folders(paths);
    const std::vector<Path> files = folders.empty() ? expand_paths(paths) : std::vector<Path>();
    if (files.size() == 1) {
        project = open_as_project(files[0], {}, warnings);
    } else if (const std::optional<std::pair<Path, Path>> pair = rig_and_new_mesh(files)) {
        project = read_target(pair->second, std::make_shared<const Rig>(load_rig(pair->first, {}, warnings)), warnings);
    } else if (folders.empty()) {
        project = load_for_rigging(files, {}, warnings);
    } else {
        try {
            project.examples = load_subjects(folders, {}, warnings);
        } catch (const UnregisteredError&) {
            project.scans = load_subjects_scans(folders, {}, warnings);
        }
    }
    // An artist wants paired bones where the character allows them.
    if (paths.size() > 1 || !is_project(paths[0]))
        project.learning.symmetry = Symmetry::Auto;
    return project;
}

Project read_target(const Path& path, std::shared_ptr<const Rig> source, Warnings& warnings) {
    Project project;
    project.transfer_source = std::move(source);
    project.examples = one_example(load_mesh(path, {}, warnings), to_text(path));
    return project;
}

} // namespace marrow::ui
