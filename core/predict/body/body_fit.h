#pragma once

#include "core/predict/body/find_body.h"

namespace marrow {

/// How well a body's joints explain the shape that they were found in.
struct BodyFit {
    double outside = 0;     ///< The part of the bones' length that lies in the open air.
    double unexplained = 0; ///< The part of the limbs' skin that has no bone in it, as an insect's third pair of legs.

    /// In log odds.
    double cost() const;
};

BodyFit measure_fit(const FoundBody& found);

/// From the nearest of a region's bones.
double distance_to_region(const BodyJoints& body, int region, const Vec3& point);

/// A body from joints that came from elsewhere than the network. Each piece of skin is taken to be of the bone whose
/// flesh it lies on, so there is no hair, skirt or prop. Its spreads and confidence are zero.
FoundBody body_on_joints(const OrientedPoints& surface, const BodyJoints& joints);

} // namespace marrow
