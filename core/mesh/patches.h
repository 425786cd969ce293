#pragma once

#include "core/mesh/graph.h"

namespace marrow {

/// A mesh decimated to small connected patches, each of which one of its vertices stands for.
struct Patches {
    /// How a vertex interpolates values that are known at the nearby seeds. The shares add up to one.
    struct Blend {
        std::array<int, 4> patches{};
        std::array<float, 4> shares{};
    };

    std::vector<int> seeds;     ///< The vertex that stands for each patch.
    std::vector<int> sizes;     ///< How many vertices each patch has.
    std::vector<int> of_vertex; ///< Each vertex's patch.
    std::vector<Blend> blends;  ///< For each vertex.
    Graph graph;                ///< Which patches touch.

    int count() const { return count_of(seeds); }
};

/// At most `count` patches, by farthest-point sampling along the connected `graph`.
/// @param detail_bias 0 spreads the patches evenly by area, 1 evenly by vertex count.
Patches make_patches(const Graph& graph, const Points& positions, int count, double detail_bias = 0);

} // namespace marrow
