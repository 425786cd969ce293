#include "core/jobs/exporting.h"

namespace marrow {

void stage_project(const Project& project, const Path& path, const ExportOptions& options, StagedFiles& files,
                   std::vector<Warning>& warnings, SubjectFiles subject_files) {
    if (is_project(path))
        return files.add(path, serialise_project(project));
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
