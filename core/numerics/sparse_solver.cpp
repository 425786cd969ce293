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

/// So many right sides take little longer than one.
constexpr int sides_at_once = 4;

using RightSides = Eigen::Matrix<double, sides_at_once, Eigen::Dynamic>;

/// Solves L D Lᵀ x = b in place, with a row for each b. Eigen would walk the factor once for each.
/// @param lower L without its diagonal of ones.
void substitute(const SparseMatrix& lower, const Eigen::VectorXd& diagonal, RightSides& sides) {
    for (Eigen::Index column = 0; column < lower.cols(); ++column) {
        const auto known = sides.col(column).eval();
        for (SparseMatrix::InnerIterator entry(lower, column); entry; ++entry)
            sides.col(entry.index()) -= entry.value() * known;
    }
    for (Eigen::Index column = lower.cols() - 1; column >= 0; --column) {
        auto sum = (sides.col(column) / diagonal[column]).eval();
        for (SparseMatrix::InnerIterator entry(lower, column); entry; ++entry)
            sum -= entry.value() * sides.col(entry.index());
        sides.col(column) = sum;
    }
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
    if (right_sides.cols() == 1)
        return factor_->solve(right_sides);
    Eigen::MatrixXd solution(right_sides.rows(), right_sides.cols());
    for (Eigen::Index first = 0; first < solution.cols(); first += sides_at_once) {
        const Eigen::Index count = std::min<Eigen::Index>(sides_at_once, solution.cols() - first);
        RightSides sides = RightSides::Zero(sides_at_once, solution.rows());
        const auto& places = factor_->permutationP().indices();
        for (Eigen::Index row = 0; row < solution.rows(); ++row)
            sides.col(places[row]).head(count) = right_sides.row(row).segment(first, count);
        substitute(factor_->matrixL().nestedExpression(), factor_->vectorD(), sides);
        for (Eigen::Index row = 0; row < solution.rows(); ++row)
            solution.row(row).segment(first, count) = sides.col(places[row]).head(count);
    }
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
