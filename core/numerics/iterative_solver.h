#pragma once

#include "core/numerics/sparse_solver.h"

namespace marrow {

/// Solves a symmetric, positive definite system for each column of `right_sides`, to about four digits, by conjugate
/// gradients. For a volume whose diagonal has something to spare, that is several times quicker than a `SparseSolver`,
/// whose factor fills in. Where they stall, it uses one.
Eigen::MatrixXf solve_iteratively(const SparseMatrix& matrix, const Eigen::MatrixXf& right_sides);

} // namespace marrow
