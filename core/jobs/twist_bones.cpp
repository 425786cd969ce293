#include "core/jobs/twist_bones.h"

#include "core/anatomy/twist_bones.h"
#include "core/jobs/project_rigs.h"

#include <algorithm>

namespace marrow {

JobResult add_twist_bones_to(Project project) {
    JobResult result;
    if (!project.rig)
        result.warnings.push_back({.kind = WarningKind::UnusedOption,
                                   .cause = "No twist bones were added, since there is no rig.",
                                   .remedy = "Rig the mesh first."});
    result.project = with_each_rig(std::move(project), [&](Rig rig) {
        for (Warning& warning : add_twist_bones(rig)) {
            if (std::ranges::count(result.warnings, warning.cause, &Warning::cause) == 0) // Subjects share a tree.
                result.warnings.push_back(std::move(warning));
        }
        return rig;
    });
    return result;
}

JobResult remove_twist_bones_from(Project project) {
    return {with_each_rig(std::move(project), [](Rig rig) {
        remove_twist_bones(rig);
        return rig;
    })};
}

} // namespace marrow
