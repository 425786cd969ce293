#include "ui/actions/predicting.h"

#include "core/jobs/predicting.h"

namespace marrow::ui {
namespace {

/// Bones in blue, and joints in orange over them.
Glow to_glow(const Probabilities& probabilities) {
    const Grid& grid = probabilities.grid;
    Glow glow{grid.origin, 2.6 * grid.spacing, {}};
    for (const auto& [field, colour] :
         {std::pair{&probabilities.bones, Vec3f(0.2F, 0.7F, 1)}, {&probabilities.joints, Vec3f(1, 0.5F, 0.1F)}}) {
        const float strongest = std::ranges::max(*field);
        for (int cell = 0; cell < grid.count(); ++cell) {
            const Vec3f place = (grid.centre_of(cell) - grid.origin).cast<float>();
            if (const float strength = (*field)[cell] / strongest; strength > 0.08F)
                glow.points.push_back(
                    {place.x(), place.y(), place.z(), colour.x(), colour.y(), colour.z(), 0.55F * strength});
        }
    }
    return glow;
}

} // namespace

void Predicting::predict(double detail) {
    if (bench_.document.project().examples.empty())
        return;
    Project project = bench_.document.project();
    project.detail = detail;
    const ModelFiles models{bench_.models.body, model.value_or(bench_.models.skeleton)};
    bench_.run_job(tr("Predicting"), tr("Predict"),
                   [this, project, models](RigObserver& observer) -> Workbench::Outcome {
                       const PredictionResult result = predict_project(project, models, &observer);
                       return {result, [this, mesh = project.examples[0].positions,
                                        glow = std::make_shared<const Glow>(to_glow(result.probabilities))] {
                                   glow_ = glow;
                                   glow_for_ = mesh;
                                   Q_EMIT bench_.view.changed();
                               }};
                   });
}

void Predicting::diffuse_weights() {
    bench_.after_solving([this] {
        if (bench_.document.final_rig())
            bench_.run_job(tr("Weighting"), tr("Weights from Volume"),
                           [project = bench_.document.project()](RigObserver& observer) {
                               return Workbench::Outcome{diffuse_project(project, &observer)};
                           });
    });
}

std::shared_ptr<const Glow> Predicting::glow() const {
    const ExampleSet& examples = bench_.document.project().examples;
    return !examples.empty() && examples[0].positions == glow_for_ ? glow_ : nullptr;
}

} // namespace marrow::ui
