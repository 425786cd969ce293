#pragma once

#include "core/mesh/graph.h"
#include "core/rig/rig.h"

namespace marrow {

/// How a brush finds its way over a mesh. Copies of a vertex at a seam are painted as one.
struct PaintTopology {
    explicit PaintTopology(const Mesh& mesh);

    std::vector<int> welded; ///< For each vertex.
    Points positions;        ///< Of the welded vertices, as the next two.
    Graph graph;
    std::vector<std::vector<int>> copies;
};

struct Brush {
    enum class Mode { Add, Subtract, Smooth };

    Mode mode = Mode::Add;
    double radius = 0.1;   ///< In the mesh's units.
    double strength = 0.3; ///< At the centre, from 0 to 1.
};

/// Paints `bone` around `centre`, spreading along the surface from `vertex` so that it does not reach another limb.
/// Weights stay normalised and within their limit, and those of locked bones stay as they are. The vertices that
/// change are marked as painted, and returned.
std::vector<int> paint_weights(Rig& rig, const PaintTopology& topology, int bone, int vertex, const Vec3& centre,
                               const Brush& brush);

} // namespace marrow
