#pragma once

#include "core/predict/network.h"
#include "core/predict/volume.h"

#include <optional>

namespace marrow {

struct FoundJoint {
    Vec3 place;                 ///< In the mesh's coordinates.
    int twin = -1;              ///< Its mirror image; itself on the plane; -1 without a plane.
    bool is_reflection = false; ///< It is the one of its pair that lies behind the plane.
};

/// At least one joint, by soft non-maximum suppression: first at the sharp peaks of the probability, and then wherever
/// enough of it is spread thinly and far from those, as in a wing. With a plane, they come in pairs or lie on it.
std::vector<FoundJoint> find_joints(const Probabilities& probabilities, const Volume& volume, double detail,
                                    const std::optional<Plane>& plane);

} // namespace marrow
