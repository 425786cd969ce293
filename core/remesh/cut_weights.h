#pragma once

#include "core/remesh/cutting.h"

namespace marrow {

/// The uncut mesh's weights on the cut one. Near a cut, each side loses the other's bones. They fade back in along the
/// surface, far from the cut and toward the joint where the two sides are still one.
SkinWeights weights_after_cut(const CutMesh& cut, const SkinWeights& uncut, const FreeLimb& limb,
                              const LimbBorder& border);

} // namespace marrow
