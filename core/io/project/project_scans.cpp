#include "core/io/project/project_scans.h"

namespace marrow {

bool needs_registration(const Project& project) {
    return std::ranges::any_of(project.scans, [](const RawScan& scan) { return !scan.gap_percent; });
}

Project with_scans_registered(Project project, const BodyNetwork& network, const Network* free_skeleton,
                              RegistrationOptions options, Warnings& warnings, RigObserver* observer) {
    const auto same = std::ranges::find_if(project.scans, [&](const RawScan& scan) {
        return project.scan_template && scan.mesh->vertex_count() == project.scan_template->vertex_count() &&
               scan.mesh->positions == project.scan_template->positions;
    });
    if (project.scan_template)
        options.rest = same != project.scans.end() ? *same : RawScan{"The rest pose", project.scan_template};
    Registration registration = register_scans(project.scans, network, free_skeleton, options, observer);
    warnings.insert(warnings.end(), registration.warnings.begin(), registration.warnings.end());
    project.examples = std::move(registration.examples);
    project.scans = std::move(registration.scans);
    project.rest_example = project.scan_template ? project.examples.size() : -1;
    if (project.scan_template)
        project.examples.add(
            {options.rest->name, std::make_shared<const Points>(project.examples.mesh().positions), false});
    project.rig.reset();
    project.subject_rigs.clear();
    return project;
}

} // namespace marrow
