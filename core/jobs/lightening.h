#pragma once

#include "core/bake/lightening.h"
#include "core/jobs/job.h"

namespace marrow {

struct LightProject {
    Project project;
    std::vector<Warning> warnings{};
    std::vector<int> triangles{}; ///< Of each level of the first rig.
};

/// The project as it is to be exported, with each rig reduced and baked from its scans. Its examples no longer match
/// its rigs, so it must not be saved or worked on.
LightProject lighten_project(Project project, const LightOptions& options, Monitor* monitor = nullptr);

} // namespace marrow
