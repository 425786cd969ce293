#include "core/jobs/springs.h"

#include "core/animate/springs.h"
#include "core/jobs/project_rigs.h"

namespace marrow {

JobResult with_springs(Project project, bool swings) {
    JobResult result;
    if (project.rigging)
        project.rigging->springs = swings;
    if (!project.rig && swings)
        result.warnings.push_back({.kind = WarningKind::UnusedOption,
                                   .cause = "Nothing swings, since there is no rig.",
                                   .remedy = "Rig the mesh first."});
    result.project = with_each_rig(std::move(project), [&](Rig rig) {
        if (swings)
            result.warnings = add_springs(rig);
        else
            rig.springs.clear();
        return rig;
    });
    return result;
}

} // namespace marrow
