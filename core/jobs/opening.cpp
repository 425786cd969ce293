#include "core/jobs/opening.h"

#include "core/base/assertion.h"
#include "core/io/load/load_examples.h"
#include "core/io/load/paths.h"
#include "core/io/motion/motion_files.h"
#include "core/jobs/placing.h"

namespace marrow {
namespace {

bool is_motion(const Path& path) {
    std::error_code error;
    return is_motion_format(path) ||
           (is_scene_file(path) && std::filesystem::is_regular_file(path, error) && is_motion_only(path));
}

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

/// Of the spaces that files may be read in, the one nearest to the project's, so that their sizes can be compared.
LoadOptions in_projects_unit(const Project& project) {
    return {.space = {.metres_per_unit = project.from_files.linear().col(0).norm()}};
}

/// What remains of `Project::from_files` after that.
Transform rigid_placing(const Project& project) {
    return project.from_files * in_projects_unit(project).space.to_standard().inverse();
}

} // namespace

FileKind kind_of_file(const Path& path) {
    if (is_motion(path))
        return FileKind::Motion;
    Warnings ignored;
    return is_scene_file(path) && read_character(path, ignored).rig ? FileKind::Rig : FileKind::Mesh;
}

SortedFiles sort_files(std::span<const Path> paths, Folders folders) {
    SortedFiles sorted;
    std::vector<Path> others;
    for (const Path& path : paths)
        (paths.size() > 1 && is_motion(path) ? sorted.motions : others).push_back(path);
    if (others.empty() && !paths.empty())
        throw InputError(to_text(paths[0]), "is a motion, and so are the other files",
                         "Give a character with them, or rig one first.");
    if (folders == Folders::Subjects || others.size() == 1)
        sorted.subjects = subject_folders(others);
    if (!sorted.subjects.empty())
        return sorted;
    sorted.meshes = expand_paths(others);
    if (const std::optional<std::pair<Path, Path>> pair = rig_and_new_mesh(sorted.meshes)) {
        sorted.source_rig = pair->first;
        sorted.meshes = {pair->second};
    }
    return sorted;
}

Project open_files(const SortedFiles& files, const LoadOptions& options, Warnings& warnings) {
    if (!files.source_rig.empty())
        return open_target(files.meshes.at(0), std::make_shared<const Rig>(load_rig(files.source_rig, {}, warnings)),
                           options, warnings);
    if (files.meshes.size() == 1 && is_project(files.meshes[0]))
        return open_as_project(files.meshes[0], options, warnings);
    Project project;
    if (files.subjects.empty()) {
        LoadOptions as_rig = options;
        as_rig.most_frames = 0; // A rig's clips are no examples until the artist says so.
        project = files.meshes.size() == 1 ? open_as_project(files.meshes[0], as_rig, warnings)
                                           : load_for_rigging(files.meshes, options, warnings);
    } else {
        try {
            project.examples = load_subjects(files.subjects, options, warnings);
        } catch (const UnregisteredError&) {
            project.scans = load_subjects_scans(files.subjects, options, warnings);
        }
    }
    project.learning.symmetry = Symmetry::Auto; // An artist wants paired bones where the character allows them.
    project.from_files = options.space.to_standard();
    return project;
}

Project open_for_rigging(std::span<const Path> meshes, const LoadOptions& options, Warnings& warnings) {
    if (meshes.size() == 1 && is_project(meshes[0])) {
        Warnings own;
        if (Project whole = open_as_project(meshes[0], options, own);
            whole.rig && whole.rigging && whole.subject_rigs.empty() && !whole.transfer_source) {
            warnings.insert(warnings.end(), own.begin(), own.end());
            return whole;
        }
    }
    Project project = load_for_rigging(meshes, options, warnings);
    if (meshes.size() != 1 || !is_project(meshes[0]))
        project.from_files = options.space.to_standard();
    return project;
}

Project open_target(const Path& path, std::shared_ptr<const Rig> source, const LoadOptions& options,
                    Warnings& warnings) {
    Project project;
    project.transfer_source = std::move(source);
    project.examples = one_example(load_mesh(path, options, warnings), to_text(path));
    project.from_files = options.space.to_standard();
    return project;
}

Project open_rigged(const Path& path, const LoadOptions& options, Warnings& warnings) {
    Project project = is_project(path) ? open_as_project(path, options, warnings) : Project();
    if (!project.rig)
        project.rig = std::make_shared<const Rig>(load_rig(path, options, warnings));
    if (project.examples.empty())
        project.examples = one_example(project.rig->mesh, to_text(path));
    return project;
}

Project with_rest_file(Project project, const Path& path, Warnings& warnings) {
    const auto placed = [&](Mesh mesh) {
        const Transform placing = rigid_placing(project);
        return std::make_shared<const Mesh>(placing.matrix().isIdentity() ? std::move(mesh)
                                                                          : transformed(std::move(mesh), placing));
    };
    if (!project.scans.empty()) {
        project.scan_template = placed(load_mesh(path, in_projects_unit(project), warnings));
        project.template_rig.reset();
        for (RawScan& scan : project.scans) { // What was found for the old template's vertices no longer holds.
            scan.gap_percent.reset();
            scan.landmarks.clear();
        }
        return project;
    }
    if (project.examples.empty())
        return project;
    project.rest_mesh = placed(load_matching_pose(path, project.examples, in_projects_unit(project), warnings));
    project.rest_example = project.examples.size();
    project.examples.add({to_text(path), std::make_shared<const Points>(project.rest_mesh->positions), false});
    return project;
}

Project with_base_file(Project project, const Path& path, Warnings& warnings) {
    if (project.scans.empty()) {
        try {
            return with_rest_file(project, path, warnings);
        } catch (const UnregisteredError&) {
            for (const Example& example : project.active_examples())
                project.scans.push_back(
                    {example.name, std::make_shared<const Mesh>(reposed(project.examples.mesh(), *example.positions)),
                     example.subject});
        }
    }
    project = with_rest_file(std::move(project), path, warnings);
    Warnings again;
    if (const std::optional<Rig> own = is_scene_file(path) || is_project(path)
                                           ? load_character(path, in_projects_unit(project), again).rig
                                           : std::nullopt;
        own && std::ranges::count(deforming_bones(*own), true) > 1) {
        project.template_rig = std::make_shared<const Rig>(transformed(*own, rigid_placing(project)));
        project.scan_template = {project.template_rig, &project.template_rig->mesh};
        project.rigging.emplace(project.rigging_options()).stance = Stance::Keep;
    }
    return project;
}

Project with_clips_as_examples(Project project) {
    MARROW_ASSERT(project.rig != nullptr);
    Asset asset{project.rig->mesh};
    asset.rig = *project.rig;
    project.examples = sample_asset(asset, character_name(project), {});
    project.rest_example = -1;
    project.rest_mesh.reset();
    return project;
}

std::vector<Example> read_more_examples(const Project& project, std::span<const Path> paths, Warnings& warnings) {
    const ExampleSet all = with_more_examples(project.examples, paths, in_projects_unit(project), warnings);
    std::vector<Example> more(all.begin() + project.examples.size(), all.end());
    for (Example& example : more)
        example.positions = std::make_shared<const Points>(rigid_placing(project) * *example.positions);
    return more;
}

std::vector<RawScan> read_more_scans(const Project& project, std::span<const Path> paths, Warnings& warnings) {
    MARROW_ASSERT(!project.scans.empty());
    std::vector<RawScan> more = load_scans(paths, {}, warnings);
    for (RawScan& scan : more) {
        scan.subject = project.scans.back().subject;
        scan.mesh = std::make_shared<const Mesh>(transformed(*scan.mesh, project.from_files));
    }
    return more;
}

} // namespace marrow
