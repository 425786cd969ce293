#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>

#include <memory>
#include <vector>

namespace marrow {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// Collects the entries of a square matrix. Entries at one place add up.
class SparseBuilder {
public:
    explicit SparseBuilder(int size) : size_(size) {}

    void add(int row, int column, double value) { entries_.emplace_back(row, column, value); }

    void add_symmetric(int a, int b, double value) {
        add(a, b, value);
        add(b, a, value);
    }

    /// The Hessian of stiffness · (x_a - x_b)² / 2: one edge of a Laplacian.
    void add_spring(int a, int b, double stiffness) {
        add(a, a, stiffness);
        add(b, b, stiffness);
        add_symmetric(a, b, -stiffness);
    }

    SparseMatrix matrix() const;

private:
    int size_;
    std::vector<Eigen::Triplet<double>> entries_;
};

/// A symmetric, positive definite matrix, factored once for many solves.
class SparseSolver {
public:
    /// @throws InputError if the matrix is singular.
    explicit SparseSolver(const SparseMatrix& matrix);
    ~SparseSolver();
    SparseSolver(const SparseSolver&) = delete;
    SparseSolver& operator=(const SparseSolver&) = delete;

    Eigen::MatrixXd solve(const Eigen::MatrixXd& right_sides) const;

private:
    struct Factor;
    std::unique_ptr<Factor> factor_;
};

struct Eigenbasis {
    Eigen::VectorXd values;  ///< Ascending.
    Eigen::MatrixXd vectors; ///< N x count, orthonormal under the masses.
};

/// The `count` smallest solutions of stiffness · x = λ · diag(masses) · x, by shift and invert.
/// @pre `stiffness` is symmetric and positive semi-definite, the masses are positive, and count <= N.
Eigenbasis smallest_eigenvectors(const SparseMatrix& stiffness, const Eigen::VectorXd& masses, int count);

} // namespace marrow
