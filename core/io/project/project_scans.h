#pragma once

#include "core/io/project/project.h"
#include "core/scan/registration.h"

namespace marrow {

/// Whether the project has scans that are not yet among its examples.
bool needs_registration(const Project& project);

/// The project with its scans registered: they become its examples, and an artist's template its rest pose.
/// @param options its `rest` is taken from `Project::scan_template`.
Project with_scans_registered(Project project, const BodyNetwork& network, const Network* free_skeleton,
                              RegistrationOptions options, Warnings& warnings, RigObserver* observer = nullptr);

} // namespace marrow
