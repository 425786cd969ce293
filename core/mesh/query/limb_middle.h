#pragma once

#include "core/mesh/query/surface_query.h"

namespace marrow {

/// Finds the middle of the limb that a ray passes through: that of the arm, and not the wall of its sleeve.
class LimbFinder {
public:
    /// @pre there is a triangle.
    LimbFinder(Points positions, std::vector<Triangle> triangles);

    /// Of several limbs behind one another, it is the one nearest to `like`, or else the first. A sheet has its middle
    /// on itself. Nothing if the ray misses.
    /// @param direction a unit vector.
    std::optional<Vec3> middle(const Vec3& origin, const Vec3& direction, const std::optional<Vec3>& like = {}) const;

    const SurfaceQuery& surface() const { return surface_; }

private:
    /// The part of a ray between two crossings of the surface.
    struct Stretch {
        double from;
        double to;
        int depth; ///< How many surfaces it is within.

        double length() const { return to - from; }
    };

    std::vector<Stretch> stretches_along(const Vec3& origin, const Vec3& direction) const;
    bool is_walled_in(const Vec3& point, const Vec3& direction, double reach) const;

    Points positions_;
    std::vector<Triangle> triangles_;
    std::vector<int> pieces_; ///< For each triangle.
    SurfaceQuery surface_;
    double size_;
};

} // namespace marrow
