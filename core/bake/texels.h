#pragma once

#include "core/io/mesh/images.h"
#include "core/mesh/mesh.h"

namespace marrow {

/// A pixel of a square map, and the place on the mesh that shows it.
struct Texel {
    int pixel; ///< From the top row down.
    int triangle;
    Vec3f barycentric;
};

struct Texels {
    std::vector<Texel> all;
    int overlapped = 0; ///< How often one was met again well within another triangle.
};

/// The triangles that share one map.
using Page = std::vector<int>;

/// Those whose centres lie in the page's triangles, and one for any triangle that is too small for that.
Texels texels_of(const Surface& surface, const Page& page, int pixels);

/// The pages on which the mesh's own UVs can take baked maps: one for all, or else one for each material. Nothing if it
/// has none, or if they overlap or leave the unit square.
std::optional<std::vector<Page>> pages_of_uvs(const Surface& surface);

/// An image with these values, from 0 to 1. Every other pixel repeats the nearest, so no mipmap shows a seam.
Image padded_image(std::span<const Texel> texels, std::span<const Colour> values, int pixels);

} // namespace marrow
