#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// What becomes of the borders of UV islands and of vertex colours. Those of objects and materials always stay edges.
enum class UvSeams {
    Keep,
    Cross, ///< A triangle across a seam is given the UVs of one side, so its texture slips a little.
    Drop   ///< The UVs are of no use afterwards.
};

struct ReducedRig {
    Rig rig;
    std::vector<int> sources; ///< For each vertex, the one of the input that it is.
    double error = 0;         ///< About the furthest that the surface moved, as a part of its size.
    UvSeams seams = UvSeams::Keep;
};

/// The rig with at most so many triangles, unless its seams forbid that. It collapses edges by their quadric error
/// (Garland and Heckbert 1997, in meshoptimizer) while each joint is bent and each morph target partly on, so more
/// edges stay where the skin moves.
ReducedRig reduce(const Rig& rig, int triangles, UvSeams seams);

/// The same with its seams kept, unless they put the count out of reach or spoil the shape.
ReducedRig reduce_sparing_seams(const Rig& rig, int triangles, UvSeams otherwise);

} // namespace marrow
