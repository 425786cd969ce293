#include "core/jobs/lightening.h"

#include "core/jobs/placing.h"
#include "core/scan/scan_keys.h"

namespace marrow {
namespace {

std::vector<BakeSource> scans_to_bake_from(const Project& project, const Rig& rig, const std::string& subject) {
    std::vector<BakeSource> sources;
    if (rig.mesh.vertex_count() != project.examples.mesh().vertex_count())
        return sources;
    for (int index = 0; index < std::min(count_of(project.scans), project.examples.size()); ++index) {
        const Example& example = project.examples[index];
        if (example.enabled && example.subject == subject && !project.scans[index].mesh->triangles().empty())
            sources.push_back({project.scans[index].mesh, *example.positions,
                               example.confidence ? *example.confidence : Eigen::VectorXf()});
    }
    return sources;
}

/// Whether the mesh is the artist's own, and none of the scans'.
bool is_wrapped_base(const Project& project) {
    return !project.scans.empty() && project.rest_example >= 0 &&
           std::ranges::count(project.scans, project.examples[project.rest_example].name, &RawScan::name) == 0;
}

} // namespace

LightProject lighten_project(Project project, const LightOptions& options, Monitor* monitor) {
    LightProject result;
    const std::vector<std::string> subjects = project.active_examples().subjects();
    const auto lightened = [&](const Rig& rig, int index) {
        const std::string subject = index < count_of(subjects) ? subjects[index] : "";
        const auto scans =
            options.bake_pixels > 0 ? scans_to_bake_from(project, rig, subject) : std::vector<BakeSource>();
        LightRig light = lighten(rig, scans, options, character_name(project), monitor);
        if (index == 0) {
            result.triangles = std::move(light.triangles);
            result.warnings = std::move(light.warnings);
        }
        return std::make_shared<const Rig>(std::move(light.rig));
    };
    for (int index = 0; index < count_of(project.subject_rigs); ++index)
        project.subject_rigs[index] = lightened(*project.subject_rigs[index], index);
    project.rig = !project.subject_rigs.empty() ? project.subject_rigs[0]
                  : project.rig ? lightened(with_key_for_each_scan(*project.rig, project.examples, project.scans), 0)
                                : lightened({project.examples.mesh(), {}, {}}, 0);
    for (Warning& warning : result.warnings)
        warning.subject = is_wrapped_base(project) ? "The base mesh" : warning.subject;
    project.scans.clear();
    result.project = std::move(project);
    return result;
}

} // namespace marrow
