#pragma once

#include "core/mesh/graph.h"

namespace marrow {

/// The map between a character's left and right. It belongs to the surface, so it holds in every pose.
struct Mirror {
    std::vector<int> twins;        ///< The vertex nearest to each vertex's mirror image.
    std::vector<Triangle> corners; ///< The triangle that holds the image,
    Points barycentric;            ///< and where in it.

    /// How far the map is from a true mirror, as a part of the mesh's size.
    double asymmetry = 0;

    /// Whether the two sides are alike enough to share one rig.
    bool is_convincing() const { return asymmetry < 0.02; }

    /// For each vertex, where its image is in `pose`.
    Points images(const Points& pose) const;

    /// The pose in which the left side does what the right does in `pose`.
    Points mirrored(const Points& pose) const;
};

/// The best left-right map of a welded mesh, which need not stand symmetrically. It follows the faces where they are
/// symmetric, and else bends the reflected shape onto the shape.
/// @param graph connected.
Mirror find_mirror(const Mesh& mesh, const Graph& graph);

/// The same for any mesh, by welding it first.
Mirror find_mirror(const Mesh& mesh);

} // namespace marrow
