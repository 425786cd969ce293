#pragma once

#include "core/mesh/graph.h"

namespace marrow {

/// Fingers, tails and ears: parts of a surface that lead away from the rest and end in a tip.

/// The middles of `segments` + 1 bands across some nodes, from the nearest to the furthest by `distances`.
std::vector<Vec3> centre_line(const Points& positions, std::span<const int> nodes, std::span<const double> distances,
                              int segments);

/// The nodes around each peak of `distances` that stands more than `prominence` above where it meets another: the
/// persistent maxima of the merge tree. Nodes whose distance is not finite take no part.
std::vector<std::vector<int>> peaks_of(const Graph& graph, std::span<const double> distances, double prominence);

/// The graph with only the edges between the nodes that `is_kept` marks.
Graph subgraph(const Graph& graph, const std::vector<bool>& is_kept);

} // namespace marrow
