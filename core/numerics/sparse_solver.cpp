#include "core/numerics/sparse_solver.h"

#include "core/base/progress.h"

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>
#include <Spectra/SymEigsSolver.h>

namespace marrow {
namespace {

[[noreturn]] void fail_on_degenerate_mesh() {
    throw InputError("", "The mesh is too degenerate to solve on", "Merge its doubled vertices and try again.");
}

/// x to M^½ (K + shift · M)⁻¹ M^½ x, whose largest eigenvalues belong to K's smallest.
class ShiftedInverse {
public:
    using Scalar = double;

    ShiftedInverse(const SparseMatrix& stiffness, const Eigen::VectorXd& masses, double shift)
        : roots_(masses.cwiseSqrt()), solver_(stiffness + SparseMatrix((shift * masses).asDiagonal())) {}

    Eigen::Index rows() const { return roots_.size(); }
    Eigen::Index cols() const { return roots_.size(); }

    Eigen::MatrixXd apply(const Eigen::MatrixXd& x) const {
        poll_cancellation();
        return roots_.asDiagonal() * solver_.solve(roots_.asDiagonal() * x);
    }

    void perform_op(const double* in, double* out) const {
        Eigen::VectorXd::Map(out, rows()) = apply(Eigen::VectorXd::Map(in, rows()));
    }

private:
    Eigen::VectorXd roots_;
    SparseSolver solver_;
};

} // namespace

SparseMatrix SparseBuilder::matrix() const {
    SparseMatrix result(size_, size_);
    result.setFromTriplets(entries_.begin(), entries_.end());
    return result;
}

struct SparseSolver::Factor : Eigen::SimplicialLDLT<SparseMatrix> {};

SparseSolver::SparseSolver(const SparseMatrix& matrix) : factor_(std::make_unique<Factor>()) {
    if (factor_->compute(matrix).info() != Eigen::Success)
        fail_on_degenerate_mesh();
    poll_cancellation();
}

SparseSolver::~SparseSolver() = default;

Eigen::MatrixXd SparseSolver::solve(const Eigen::MatrixXd& right_sides) const {
    if (right_sides.cols() != 3)
        return factor_->solve(right_sides);
    // Eigen walks the factor L D Lᵀ once for each side. The three coordinates of a point can share one walk.
    const SparseMatrix& lower = factor_->matrixL().nestedExpression(); // Without its diagonal of ones.
    const auto& places = factor_->permutationP().indices();
    Eigen::Matrix4Xd points = Eigen::Matrix4Xd::Zero(4, right_sides.rows());
    for (Eigen::Index row = 0; row < right_sides.rows(); ++row)
        points.col(places[row]).head<3>() = right_sides.row(row);
    for (Eigen::Index column = 0; column < lower.cols(); ++column) {
        const Eigen::Vector4d known = points.col(column);
        for (SparseMatrix::InnerIterator entry(lower, column); entry; ++entry)
            points.col(entry.index()) -= entry.value() * known;
    }
    const Eigen::VectorXd diagonal = factor_->vectorD();
    for (Eigen::Index column = lower.cols() - 1; column >= 0; --column) {
        Eigen::Vector4d sum = points.col(column) / diagonal[column];
        for (SparseMatrix::InnerIterator entry(lower, column); entry; ++entry)
            sum -= entry.value() * points.col(entry.index());
        points.col(column) = sum;
    }
    Eigen::MatrixXd solution(right_sides.rows(), 3);
    for (Eigen::Index row = 0; row < solution.rows(); ++row)
        solution.row(row) = points.col(places[row]).head<3>();
    return solution;
}

Eigenbasis smallest_eigenvectors(const SparseMatrix& stiffness, const Eigen::VectorXd& masses, int count) {
    const auto size = static_cast<int>(masses.size());
    const double shift = 1e-2 * stiffness.diagonal().sum() / masses.sum() / size + 1e-12;
    ShiftedInverse inverse(stiffness, masses, shift);
    Eigenbasis basis;
    if (const int subspace = 2 * count + 8; subspace < size) {
        Spectra::SymEigsSolver<ShiftedInverse> solver(inverse, count, subspace);
        solver.init();
        solver.compute(Spectra::SortRule::LargestAlge, 200, 1e-5);
        if (solver.info() != Spectra::CompInfo::Successful)
            fail_on_degenerate_mesh();
        basis = {solver.eigenvalues(), solver.eigenvectors()};
    } else {
        const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
            inverse.apply(Eigen::MatrixXd::Identity(size, size)));
        basis = {solver.eigenvalues().reverse().head(count), solver.eigenvectors().rowwise().reverse().leftCols(count)};
    }
    basis.values = (basis.values.cwiseInverse().array() - shift).max(0);
    basis.vectors = masses.cwiseSqrt().cwiseInverse().asDiagonal() * basis.vectors;
    return basis;
}

} // namespace marrow
