#include "core/numerics/dense_solver.h"

#include <Eigen/Cholesky>

namespace marrow {

Eigen::MatrixXd solve_positive(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right_sides) {
    const Eigen::LLT<Eigen::MatrixXd> factor(matrix);
    if (factor.info() != Eigen::Success)
        return Eigen::MatrixXd::Zero(right_sides.rows(), right_sides.cols());
    return right_sides.cols() == 1 ? Eigen::MatrixXd(factor.solve(right_sides.col(0)))
                                   : Eigen::MatrixXd(factor.solve(right_sides));
}

Eigen::MatrixXd transposed_product(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
    return a.transpose() * b;
}

Eigen::MatrixXd product(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
    return a * b;
}

} // namespace marrow
