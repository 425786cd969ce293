#include "ui/actions/predicting.h"

#include "core/io/model_file.h"
#include "core/predict/diffusion_weights.h"
#include "core/predict/predict.h"
#include "ui/style/controls.h"

#include <QCoreApplication>

#include <algorithm>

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
    const Path model = installed_model(from_qt(QCoreApplication::applicationDirPath()));
    bench_.run_step(tr("Predicting"), tr("Predict"),
                    [this, model, detail](const Origin& origin, RigObserver& observer) -> Workbench::Outcome {
                        Project project = origin.project;
                        const Network network = load_network(model);
                        Prediction prediction = predict_rig(project.examples.mesh(), project.examples[0].name, &network,
                                                            {detail, project.learning.influences}, &observer);
                        project.detail = detail;
                        project.rig = std::make_shared<const Rig>(std::move(prediction.rig));
                        project.subject_rigs.clear();
                        return {project, [this, mesh = project.examples[0].positions,
                                          glow = std::make_shared<const Glow>(to_glow(prediction.probabilities))] {
                                    glow_ = glow;
                                    glow_for_ = mesh;
                                    Q_EMIT bench_.view.changed();
                                }};
                    });
}

void Predicting::diffuse_weights() {
    if (bench_.document.rig())
        bench_.run_step(tr("Weighting"), tr("Weights from Volume"), [](const Origin& origin, RigObserver& observer) {
            return Workbench::Outcome{origin.with_rig(with_diffused_weights(*origin.rig, &observer))};
        });
}

std::shared_ptr<const Glow> Predicting::glow() const {
    const ExampleSet& examples = bench_.document.project().examples;
    return !examples.empty() && examples[0].positions == glow_for_ ? glow_ : nullptr;
}

} // namespace marrow::ui
