#include "core/jobs/predicting.h"

#include "core/base/assertion.h"
#include "core/jobs/models.h"
#include "core/jobs/placing.h"
#include "core/jobs/project_rigs.h"
#include "core/predict/diffusion_weights.h"

namespace marrow {

PredictionResult predict_project(Project project, const ModelFiles& models, Monitor* monitor) {
    MARROW_ASSERT(!project.examples.empty());
    Prediction prediction =
        predict_rig(project.examples.mesh(), character_name(project), load_skeleton_network(models).get(),
                    {project.detail, project.learning.influences}, monitor);
    std::vector<Warning> warnings;
    warn_of_lost_edits(project, warnings);
    return {{with_only_rig(std::move(project), std::make_shared<const Rig>(std::move(prediction.rig))), warnings},
            std::move(prediction.probabilities),
            prediction.symmetric};
}

JobResult diffuse_project(Project project, Monitor* monitor) {
    if (!project.rig)
        throw InputError(character_name(project), "has no skeleton to find weights for",
                         "Use marrow predict, which makes both.");
    return {with_each_rig(std::move(project), [&](const Rig& rig) { return with_diffused_weights(rig, monitor); })};
}

} // namespace marrow
