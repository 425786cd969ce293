#pragma once

#include "core/remesh/half_edges.h"

namespace marrow {

/// The edge of an opening: half-edges, head to tail, that pass no vertex twice.
using Rim = std::vector<int>;

std::vector<Rim> find_rims(const HalfEdges& edges);

std::vector<Vec3> rim_points(const Mesh& mesh, const Rim& rim);

/// Each point p goes to (before + 2 p + after) / 4, and so do its copies along a UV seam.
void smooth_rims(Mesh& mesh, const HalfEdges& edges, std::span<const Rim> rims);

} // namespace marrow
