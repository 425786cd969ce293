#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// A light mesh that stands in for a dense one.
struct Proxy {
    Mesh mesh;                  ///< Some of the dense vertices, in triangles, with the objects and materials.
    std::vector<int> of_vertex; ///< The one that stands for each dense vertex.
    std::vector<int> sources;   ///< The dense vertex that each of its own is.
};

/// Merges the vertices in each cell of a grid (Rossignac and Borrel 1993), which takes linear time. Only those that the
/// surface joins within the cell are merged, so fingers, lips and layers stay apart. No loose piece is lost.
/// @param vertices about how many are left. @pre the mesh has some area.
Proxy make_proxy(const Mesh& dense, int vertices);

/// Where a dense vertex lies on its proxy.
struct ProxyPlace {
    Triangle corners;
    Vec3f shares;
};

/// The closest point to each dense vertex, found by walking from the vertex that stands for it. What is still lies on
/// what is still.
std::vector<ProxyPlace> places_on(const Proxy& proxy, const Mesh& dense);

/// The dense shape that goes with `moved`, a pose of the proxy. Each corner k turns the detail around it:
///     x' = Σ b_k (p'_k + R_k (x - p_k))
Points carried_shape(const Mesh& proxy, const Points& moved, const Points& dense, std::span<const ProxyPlace> places);

} // namespace marrow
