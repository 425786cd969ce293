#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// For faces that were given none: grey, or white under vertex colours, which it multiplies.
inline Material plain_material(const Surface& surface) {
    return surface.colours.empty() ? Material() : Material{.colour = Colour::Ones()};
}

} // namespace marrow
