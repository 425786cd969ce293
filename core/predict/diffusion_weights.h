#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Weights for any skeleton in a static mesh, by diffusion through the volume. Each bone heats what is nearest to it
/// by way of the inside, and the heat settles (after Baran and Popović 2007). It flows through inside cells and along
/// the surface, but not across open air however narrow, so legs that nearly touch stay apart. Loose parts take their
/// weights from what they sit on, and every vertex gets some.
SkinWeights diffuse_weights(const Mesh& mesh, const Skeleton& skeleton, int influences = 4);

/// The same, from only the bones that `deforms` marks. @pre it marks at least one.
SkinWeights diffuse_weights(const Mesh& mesh, const Skeleton& skeleton, int influences,
                            const std::vector<bool>& deforms);

/// The rig with such weights, except where they are painted or locked. Its bones that deform nothing, such as a root on
/// the ground or an IK target, get none.
Rig with_diffused_weights(Rig rig, Monitor* monitor = nullptr);

} // namespace marrow
