#include "core/jobs/predicting.h"

#include "core/autorig/kept_work.h"
#include "core/base/assertion.h"
#include "core/jobs/models.h"
#include "core/jobs/placing.h"
#include "core/jobs/project_rigs.h"
#include "core/predict/diffusion_weights.h"
#include "core/skin/object_rules.h"

namespace marrow {

PredictionResult predict_project(Project project, const ModelFiles& models, Monitor* monitor) {
    MARROW_ASSERT(!project.examples.empty());
    Prediction prediction =
        predict_rig(project.examples.mesh(), character_name(project), load_skeleton_network(models).get(),
                    {project.detail, project.learning.influences}, monitor);
    std::vector<Warning> warnings;
    if (project.rig)
        keep_work(prediction.rig, *project.rig, {.has_diffused_weights = true}, warnings);
    return {{with_only_rig(std::move(project), std::make_shared<const Rig>(std::move(prediction.rig))), warnings},
            std::move(prediction.probabilities),
            prediction.symmetric};
}

JobResult diffuse_project(Project project, Monitor* monitor) {
    if (!project.rig)
        throw InputError(character_name(project), "has no skeleton to find weights for",
                         "Use marrow predict, which makes both.");
    return {with_each_rig(std::move(project), [&](const Rig& given) {
        Rig rig = with_diffused_weights(given, monitor);
        apply_object_rules(rig);
        return rig;
    })};
}

} // namespace marrow
