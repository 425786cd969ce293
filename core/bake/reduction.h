#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Whether the borders of UV islands and of vertex colours must stay edges. Those of objects and materials always do.
enum class UvSeams { Keep, Drop };

struct ReducedRig {
    Rig rig;                  ///< With `UvSeams::Drop`, its UVs are of no use.
    std::vector<int> sources; ///< For each vertex, the one of the input that it is.
    double error = 0;         ///< About the furthest that the surface moved, as a part of its size.
};

/// The rig with at most so many triangles, unless its seams forbid that. It collapses edges by their quadric error
/// (Garland and Heckbert 1997, in meshoptimizer) while each joint is bent and each morph target partly on, so more
/// edges stay where the skin moves.
ReducedRig reduce(const Rig& rig, int triangles, UvSeams seams);

} // namespace marrow
