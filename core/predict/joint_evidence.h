#pragma once

#include "core/predict/network.h"
#include "core/predict/volume.h"

namespace marrow {

/// @throws InputError naming `subject` if the mesh has no faces or is flat.
void require_inside(const Mesh& mesh, const std::string& subject);

/// Test-time augmentation: the mean output for the shape and for its reflections across the two upright planes.
Probabilities infer_with_reflections(const Network& network, const Volume& volume, double detail);

} // namespace marrow
