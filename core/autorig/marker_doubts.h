#pragma once

#include "core/anatomy/markers.h"
#include "core/autorig/confidence.h"

namespace marrow {

struct MarkerDoubts {
    std::vector<Warning> warnings;
    double worst_miss = 0; ///< How far such a marker is from the skin, or from where it was expected, in statures.
};

/// Markers that lie outside the body, on its other side, or in each other's places. They are obeyed all the same.
/// @param unaided the body before the markers moved it.
MarkerDoubts doubts_about_markers(std::span<const BodyMarker> markers, const FoundBody& unaided, const Mesh& mesh);

/// A marker counts as exact, but not if it is in doubt, nor if it was saved and given back as it was.
void discount_markers(RigEvidence& evidence, const MarkerDoubts& doubts, const FoundBody& unaided,
                      const BodyJoints& marked);

} // namespace marrow
