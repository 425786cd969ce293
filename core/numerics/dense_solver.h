#pragma once

#include <Eigen/Core>

namespace marrow {

/// Solves a symmetric, positive definite system from its lower triangle. All zeros if it is not.
/// One instance of Eigen's Cholesky serves the whole library, as each takes seconds to compile.
Eigen::MatrixXd solve_positive(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right_sides);

/// aᵀ b, compiled once for the same reason.
Eigen::MatrixXd transposed_product(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

/// a b.
Eigen::MatrixXd product(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

} // namespace marrow
