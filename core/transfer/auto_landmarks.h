#pragma once

#include "core/transfer/functional_map.h"

namespace marrow {

struct FoundLandmarks {
    std::vector<Landmark> pairs; ///< Of nodes.

    /// From 0, when another pairing that differs from this one does as well, to 1.
    double margin = 0;
};

/// Pairs the tips of the limbs, head and tail. Distances along the surface leave a few pairings, which they cannot
/// tell apart: left for right, front for back. Each gets a coarse map, and the least distorted one that keeps the
/// surface's orientation wins.
FoundLandmarks find_landmarks(const SpectralShape& source, const SpectralShape& target);

} // namespace marrow
