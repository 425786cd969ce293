#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Five points along the middle of a finger or a thumb, from its web to its tip.
using Digit = std::vector<Vec3>;

/// Where a skeleton has a hand.
struct HandPlace {
    Vec3 wrist;
    Vec3 along;
    Vec3 front; ///< The side that the thumb is on in a T-pose.
};

/// The digits that stand apart on a hand's skin, from the thumb on. None unless there are three to five. Only what is
/// round, slender and points away from the wrist counts, so not the corners of a book or the pleats of a skirt.
/// @pre the skin is welded, and has faces.
std::vector<Digit> find_digits(const Mesh& skin, const HandPlace& hand);

} // namespace marrow
