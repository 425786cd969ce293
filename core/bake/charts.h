#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Faces that lie flat together: one island of a UV atlas.
struct Chart {
    std::vector<int> corners;
    std::vector<Vec2> places;              ///< For each of those, in the mesh's unit.
    std::vector<std::array<int, 2>> edges; ///< Of its border, between those.
};

/// Cuts the mesh into charts that flatten with little stretch and no overlap. A piece that does not is cut in two along
/// a short line, until all do: a round one between its front and its back, and otherwise around what was crushed.
std::vector<Chart> cut_into_charts(const Mesh& mesh);

} // namespace marrow
