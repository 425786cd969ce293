#pragma once

#include "core/jobs/job.h"
#include "core/scan/registration.h"

namespace marrow {

/// What becomes the rest pose when the template is the artist's: that mesh, or that mesh with the scans' build.
enum class TemplateShape { AsGiven, Subjects };

/// Hears of each scan whenever it has been fitted, with the template's nodes on it.
using ScanCallback = decltype(RegistrationOptions::on_fitted);

/// Whether the project has scans that are not yet among its examples.
bool needs_registration(const Project& project);

/// Whether the project's examples still have these faces. Registering again may take another scan for the template.
bool has_same_faces(const Surface& before, const Project& project);

/// Registers the project's scans if they need it: they become its examples, an artist's template becomes its rest pose,
/// and its rigs are gone.
/// @param body without it, whatever most scans are.
JobResult register_project(Project project, const ModelFiles& models, std::optional<BodyKind> body,
                           RigObserver* observer = nullptr, const ScanCallback& on_fitted = {},
                           TemplateShape template_shape = TemplateShape::AsGiven);

/// Adds each registered scan to `files`, on the template's vertices, as an OBJ in `folder` and in the coordinates of
/// the scan's own file. @throws OutputError
void stage_registered_scans(const Project& project, const Path& folder, StagedFiles& files,
                            std::vector<Warning>& warnings);

} // namespace marrow
