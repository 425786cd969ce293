#pragma once

#include "core/learn/solve/model.h"

namespace marrow {

struct VertexOptions {
    double smoothness = 0; ///< Pull of each vertex's weights toward its neighbours', in units of squared error.
};

/// One sweep over the vertices with the poses held fixed: sparse, smooth, convex weights (Hasler 2010, section 3.2),
/// then the bind position (section 3.5). A bone can only spread to a vertex from its neighbours, which keeps each
/// bone's weights in one piece. Sets `model.error`. This is the weight solver for linear skinning; for swing-twist
/// skinning or the Laplacian term, learn/surface/ takes over from its result.
void solve_vertices(Model& model, const Level& level, const VertexOptions& options);

/// The same for `vertices` alone, in rising order. Returns their part of the error, and leaves `model.error`.
double solve_vertices(Model& model, const Level& level, std::span<const int> vertices, const VertexOptions& options);

} // namespace marrow
