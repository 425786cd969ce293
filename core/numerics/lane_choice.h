#pragma once

#include "core/numerics/lanes.h"

#include <cmath>

/// What lanes need beyond arithmetic: decisions without branches, and roots.
namespace marrow {

inline float if_less(float a, float b, float yes, float no) {
    return a < b ? yes : no;
}

inline Lanes if_less(const Lanes& a, const Lanes& b, const Lanes& yes, const Lanes& no) {
#ifdef MARROW_VECTOR_EXTENSION
    // Arithmetic on the sign bit, as GCC 12 makes scalar code of a comparison that it first met without AVX2.
    using Bits = int __attribute__((vector_size(sizeof(Lanes))));
    const Bits less = reinterpret_cast<Bits>((a - b).values) >> 31;
    return {reinterpret_cast<Lanes::Vector>((reinterpret_cast<Bits>(yes.values) & less) |
                                            (reinterpret_cast<Bits>(no.values) & ~less))};
#else
    Lanes chosen;
    for (int lane = 0; lane < lane_count; ++lane)
        chosen.set(lane, if_less(a[lane], b[lane], yes[lane], no[lane]));
    return chosen;
#endif
}

inline Lanes square_root(const Lanes& squares) {
    Lanes roots;
    for (int lane = 0; lane < lane_count; ++lane)
        roots.set(lane, std::sqrt(squares[lane]));
    return roots;
}

/// The first lane that holds the least value.
inline int least_lane(const Lanes& values) {
    int least = 0;
    for (int lane = 1; lane < lane_count; ++lane)
        least = values[lane] < values[least] ? lane : least;
    return least;
}

} // namespace marrow
