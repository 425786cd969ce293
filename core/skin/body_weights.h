#pragma once

#include "core/predict/body/skin_regions.h"
#include "core/rig/rig.h"
#include "core/skin/parts.h"

namespace marrow {

/// Weights for a skeleton with roles, from one mesh. Its surface is sorted into parts; the weights are solved as one
/// smooth problem from evidence with a confidence; and they are then relaxed in hard poses. docs/methods.md has the
/// steps.
/// @param deforms the bones that may get weight. @param sorted gets the parts.
/// @pre it marks one, and `regions` are of `mesh`.
SkinWeights body_weights(const Mesh& mesh, const Skeleton& skeleton, const std::vector<bool>& deforms,
                         const BodyJoints& body, const SkinRegions& regions, int influences,
                         std::vector<Shell>* sorted = nullptr);

} // namespace marrow
