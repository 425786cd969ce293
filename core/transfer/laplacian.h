#pragma once

#include "core/mesh/graph.h"
#include "core/numerics/sparse_solver.h"

namespace marrow {

struct Laplacian {
    SparseMatrix stiffness; ///< Positive semi-definite, with only the constants in its null space.
    Eigen::VectorXd masses; ///< Positive.
};

/// The cotangent Laplacian, made safe for what scans are. Slivers have their cotangents bounded and no edge weighs
/// less than nothing. An edge of `graph` that no triangle has, as a bridge between shells or any edge of a point cloud,
/// weighs what it would among even triangles of its length.
/// @param graph connected.
Laplacian make_laplacian(const Points& positions, std::span<const Triangle> triangles, const Graph& graph);

} // namespace marrow
