#include "core/jobs/registering.h"

#include "core/bake/dense_surface.h"
#include "core/io/export.h"
#include "core/io/model_file.h"
#include "core/jobs/models.h"
#include "core/jobs/project_rigs.h"
#include "core/scan/scan_keys.h"

#include <set>

namespace marrow {
namespace {

/// The artist's template, under the name of the scan that it is, if it is one.
RawScan template_as_scan(const Project& project) {
    const auto same = std::ranges::find_if(project.scans, [&](const RawScan& scan) {
        return scan.mesh->vertex_count() == project.scan_template->vertex_count() &&
               scan.mesh->positions == project.scan_template->positions;
    });
    return same != project.scans.end() ? *same : RawScan{"The rest pose", project.scan_template};
}

Eigen::Matrix3Xf scan_colours_at(const Mesh& scan, const OrientedPoints& points) {
    if (!has_colours(scan) || scan.triangles().empty())
        return {};
    const DenseSurface surface(scan, false);
    Eigen::Matrix3Xf colours(3, points.positions.cols());
    for (int point = 0; point < colours.cols(); ++point)
        colours.col(point) =
            surface.colour(surface.find(points.positions.col(point), points.normals.col(point), 0)).head<3>();
    return colours;
}

} // namespace

bool needs_registration(const Project& project) {
    return std::ranges::any_of(project.scans, [](const RawScan& scan) { return !scan.gap_percent; });
}

bool has_same_faces(const Surface& before, const Project& project) {
    return before.corners == project.examples.mesh().surface->corners;
}

JobResult register_project(Project project, const ModelFiles& models, std::optional<BodyKind> body,
                           RigObserver* observer, const ScanCallback& on_fitted, TemplateShape template_shape) {
    if (!needs_registration(project))
        return {std::move(project)};
    RegistrationOptions options{.body = body, .on_fitted = on_fitted, .colours_at = scan_colours_at};
    if (project.scan_template)
        options.rest = template_as_scan(project);
    if (!project.examples.empty())
        options.earlier = project.examples;
    Registration registration = register_scans(project.scans, load_body_network(models.body),
                                               load_skeleton_network(models).get(), options, observer);
    project.examples = std::move(registration.examples);
    project.scans = std::move(registration.scans);
    project.rest_mesh.reset();
    project.rest_example = options.rest ? project.examples.size() : -1;
    if (options.rest) {
        const bool is_reshaped = template_shape == TemplateShape::Subjects && registration.build;
        project.examples.add(
            {options.rest->name,
             std::make_shared<const Points>(is_reshaped ? *registration.build : project.examples.mesh().positions),
             false});
    }
    JobResult result{with_only_rig(std::move(project), nullptr)};
    add_warnings(result.warnings, WarningKind::Scan, registration.warnings);
    // A standard body is stood up afterwards, but a free skeleton is named by how it lies.
    constexpr double least_upright = 0.5; // The cosine of 60°.
    if (template_shape == TemplateShape::AsGiven && registration.up.y() < least_upright * registration.up.norm())
        result.warnings.push_back({.kind = WarningKind::Scan,
                                   .cause = "The scans do not stand upright, so bones may be misnamed.",
                                   .remedy = "Say which way is up.",
                                   .flag = "--up auto"});
    return result;
}

void stage_registered_scans(const Project& project, const Path& folder, StagedFiles& files,
                            std::vector<Warning>& warnings) {
    if (project.scans.empty() || needs_registration(project))
        return warnings.push_back(
            {.kind = WarningKind::UnusedOption,
             .cause = to_text(folder) + ": was not written, as the input already shares its vertices."});
    std::set<Path> taken;
    for (int index = 0; index < count_of(project.scans); ++index) {
        const Example& example = project.examples[index];
        if (!example.enabled)
            continue;
        const Path subjects_folder = folder / to_path(example.subject).filename();
        std::error_code error;
        if (std::filesystem::create_directories(subjects_folder, error); error)
            throw OutputError(to_text(folder), "cannot be made: " + error.message(),
                              "Name a folder where you may write.");
        const std::string stem = to_text(to_path(example.name).stem());
        Path file = subjects_folder / to_path(stem + ".obj");
        for (int number = 2; !taken.insert(file).second; ++number)
            file = subjects_folder / to_path(stem + "-" + std::to_string(number) + ".obj");
        const Mesh mesh =
            reposed(project.examples.mesh(), as_scanned(example, project.scans[index]) * *example.positions);
        Warnings losses;
        stage_export({transformed(mesh, project.from_files.inverse()), {}, {}}, file, {}, files, losses);
        if (taken.size() == 1) // They are the same for every scan.
            add_warnings(warnings, WarningKind::File, losses);
    }
}

} // namespace marrow
