#include "core/jobs/exporting.h"

#include "core/bake/levels.h"

namespace marrow {
namespace {

Project with_finest_levels(Project project) {
    for (std::shared_ptr<const Rig>& rig : project.subject_rigs)
        rig = std::make_shared<const Rig>(finest_level(*rig).rig);
    project.rig = std::make_shared<const Rig>(finest_level(*project.rig).rig);
    return project;
}

} // namespace

void stage_project(const Project& project, const Path& path, const ExportOptions& options, StagedFiles& files,
                   std::vector<Warning>& warnings, SubjectFiles subject_files) {
    if (is_project(path))
        return files.add(path, serialise_project(project));
    if (extension_of(path) == ".vrm" && project.rig && has_coarser_levels(*project.rig->mesh.surface)) {
        warnings.push_back({.kind = WarningKind::File,
                            .subject = to_text(path),
                            .cause = "An avatar would show all levels of detail at once, so it has only the finest."});
        return stage_project(with_finest_levels(project), path, options, files, warnings, subject_files);
    }
    Warnings losses;
    stage_project_export(project, path, options, files, losses);
    if (!project.subject_rigs.empty() && subject_files == SubjectFiles::EachAndFirst)
        stage_export(*project.subject_rigs[0], path, options, files, losses);
    add_warnings(warnings, WarningKind::File, losses);
}

std::vector<Path> export_paths(const Project& project, const Path& path) {
    std::vector<Path> paths{path};
    if (!project.subject_rigs.empty()) {
        for (const std::string& subject : project.active_examples().subjects())
            paths.push_back(subject_path(path, subject));
    }
    return paths;
}

} // namespace marrow
