#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// A piece of surface laid flat, with the area that it had.
struct FlatChart {
    Eigen::Matrix2Xd places;
    std::vector<double> scales; ///< For each triangle, its flat area over its own. Negative if it is turned over.
};

/// The least squares conformal map (Lévy et al. 2002).
/// @param facing about the way that the triangles face. @pre they are connected, and use every vertex.
FlatChart flatten(const Points& positions, std::span<const Triangle> triangles, const Vec3& facing);

/// Whether two edges of its border cross, so that it lies over itself.
bool overlaps_itself(const FlatChart& chart, std::span<const Triangle> triangles);

} // namespace marrow
