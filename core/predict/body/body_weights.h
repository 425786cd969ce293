#pragma once

#include "core/predict/body/skin_regions.h"
#include "core/rig/rig.h"

namespace marrow {

/// Weights for a skeleton with roles that respect what things are. They diffuse through the volume, and then each
/// region keeps only its own bones and, near a joint, its neighbours': a hand fused to a thigh stays on its arm, hair
/// stays off the shoulders, a skirt follows the legs, and a staff or a helmet is rigid.
/// @param deforms the bones that may get weight. One with no standard role counts as the nearest above it that has one.
SkinWeights body_weights(const Mesh& mesh, const Skeleton& skeleton, const std::vector<bool>& deforms,
                         const BodyJoints& body, const SkinRegions& regions, int influences);

} // namespace marrow
