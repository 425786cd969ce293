#pragma once

#include "core/jobs/job.h"
#include "core/predict/predict.h"

namespace marrow {

struct PredictionResult : JobResult {
    Probabilities probabilities{};
    bool symmetric = false;
};

/// A free skeleton and weights for the project's mesh, at its `detail`. @pre it has an example.
PredictionResult predict_project(Project project, const ModelFiles& models, Monitor* monitor = nullptr);

/// New weights for each of its rigs, by diffusion through the volume, except where they are painted or locked.
JobResult diffuse_project(Project project, Monitor* monitor = nullptr);

} // namespace marrow
