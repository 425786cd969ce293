#pragma once

#include <algorithm>

namespace marrow {

/// 3 t^2 - 2 t^3 between 0 and 1, and level beyond them.
inline double smoothstep(double t) {
    t = std::clamp(t, 0.0, 1.0);
    return t * t * (3 - 2 * t);
}

} // namespace marrow
