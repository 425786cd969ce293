#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// How clothes sit on a body, as parts of their surface.
struct GarmentFit {
    double snug = 0; ///< Just over the skin, and along it.
    double sunk = 0; ///< Well inside the body.
};

struct GarmentPose {
    GarmentFit as_bound;
    Pose pose; ///< Of the body that they were made on; empty unless they plainly fit it better than the bind pose.
};

/// Clothes are often made before their body is stood up. This tries the usual modelling poses of a humanoid: it
/// lowers, swings and bends both arms, spreads the legs and shifts the whole, by coordinate descent.
/// @pre both have faces.
GarmentPose find_garment_pose(const Rig& body, const Mesh& garment);

} // namespace marrow
