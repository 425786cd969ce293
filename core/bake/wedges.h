#pragma once

#include "core/mesh/weld.h"

namespace marrow {

/// The corners around a vertex that no seam parts. To meshoptimizer, wedges at one place are the sides of a seam.
struct Wedges {
    struct First {
        int corner;
        int face;
    };
    std::vector<First> firsts;
    std::vector<int> of_corner;

    /// The surface's triangles, between wedges.
    std::vector<Triangle> triangles_of(const Surface& surface) const;
};

/// Objects and materials always part wedges. @param parted_by_uvs whether UVs and vertex colours do too.
Wedges find_wedges(const Surface& surface, const Welding& welding, bool parted_by_uvs);

/// For triangles that may lie across UV seams, the corners whose UVs they should take: all three from one island, and
/// each as near to its own as that island comes.
/// @param triangles between corners of the mesh.
std::vector<Triangle> within_uv_islands(const Mesh& mesh, const Welding& welding, std::span<const Triangle> triangles);

} // namespace marrow
