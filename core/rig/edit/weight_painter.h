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
    std::vector<int> layers; ///< As `layers_of` has them. A brush stays on the one that it starts on.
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

/// The next four do to some vertices at once what a brush does, with the same care for locks, and mark them as painted.

/// The other bones share the rest as they did. A weight of 1 floods the vertices.
void set_weight(Rig& rig, std::span<const int> vertices, int bone, float weight);

void smooth_weights(Rig& rig, const PaintTopology& topology, std::span<const int> vertices);

/// Takes out the weights below `least`, but for each vertex's heaviest.
void prune_weights(Rig& rig, std::span<const int> vertices, float least);

/// @param weights for each of those vertices.
void paste_weights(Rig& rig, std::span<const int> vertices, const SkinWeights& weights);

/// Those that it moves at all.
std::vector<int> vertices_of_bone(const Rig& rig, int bone);

} // namespace marrow
