#pragma once

#include "core/autorig/autorig.h"

/// Rigs for whatever is neither a humanoid nor a quadruped.
namespace marrow {

struct FreeRig {
    Rig rig;                       ///< Upright and facing +Z.
    Quat turn = Quat::Identity();  ///< From the input's coordinates to the rig's.
    double heading_confidence = 1; ///< The probability that this turn is right.
    std::vector<Warning> doubts{};
};

FreeRig predict_free_rig(const Mesh& mesh, const std::string& subject, const RiggingModels& models,
                         const RiggingOptions& options, Monitor* monitor);

/// @param shape the one of its poses that shows best which way it stands.
FreeRig learn_free_rig(const ExampleSet& examples, const std::optional<Mesh>& rest, const Mesh& shape,
                       const RiggingModels& models, const RiggingOptions& options, RigObserver* observer);

} // namespace marrow
