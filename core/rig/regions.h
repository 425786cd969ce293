#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The moments of the skin that some bones move.
struct Region {
    double area = 0;
    Vec3 first = Vec3::Zero();
    Mat3 second = Mat3::Zero();
    Vec3 origin = Vec3::Zero(); ///< The moments are about this point, which all regions of a rig share.

    Region& operator+=(const Region& other);

    Vec3 centre() const { return area > 0 ? Vec3(origin + first / area) : origin; }
    Mat3 covariance() const;

    /// The standard deviation along a unit vector.
    double spread(const Vec3& direction) const;

    /// The standard deviation along the thinnest direction.
    double girth() const;
};

/// One for each bone.
std::vector<Region> bone_regions(const Rig& rig);

} // namespace marrow
