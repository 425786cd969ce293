#pragma once

#include "core/predict/network.h"
#include "core/rig/rig.h"

namespace marrow {

struct PredictOptions {
    double detail = 0.5; ///< From 0, a few long bones, to 1, many short ones. At one half, as many as artists use.
    int influences = 4;
};

struct Prediction {
    Rig rig;
    Probabilities probabilities; ///< Zero away from the shape.
    bool symmetric = false;
};

/// A skeleton and weights for one upright mesh (Xu 2019).
/// @param network null takes the joints from the distance field alone, as a baseline.
/// @throws InputError naming `subject` if the mesh has no faces or is flat.
Prediction predict_rig(const Mesh& mesh, const std::string& subject, const Network* network,
                       const PredictOptions& options = {}, Monitor* monitor = nullptr);

} // namespace marrow
