#include "core/numerics/iterative_solver.h"

#include "core/base/geometry.h"
#include "core/base/parallel.h"
#include "core/base/progress.h"

#include <atomic>
#include <limits>
#include <optional>
#include <utility>

namespace marrow {
namespace {

/// They share each walk over the matrix.
constexpr int sides_together = 8;

using SideValues = Eigen::Array<float, sides_together, 1>;
using SideColumns = Eigen::Array<float, sides_together, Eigen::Dynamic>;

/// Hestenes and Stiefel 1952, with a row for each side; nothing if it stalls. @param matrix with ones on its diagonal.
std::optional<SideColumns> iterate(const Eigen::SparseMatrix<float>& matrix, SideColumns residual) {
    constexpr float tolerance = 2e-6F; // Of the first residual. Floats hold little more.
    constexpr int most_steps = 2000;   // Beyond which a factor is quicker.
    constexpr float tiny = std::numeric_limits<float>::min();
    SideColumns solution = SideColumns::Zero(sides_together, residual.cols());
    SideColumns direction = residual;
    SideColumns response = solution;
    SideValues squares = residual.square().rowwise().sum();
    const SideValues goal = tolerance * tolerance * squares;
    for (int step = 0; step < most_steps && (squares > goal).any(); ++step) {
        poll_cancellation();
        SideValues curvature = SideValues::Constant(tiny);
        for (Eigen::Index node = 0; node < matrix.cols(); ++node) {
            SideValues sum = SideValues::Zero();
            for (Eigen::SparseMatrix<float>::InnerIterator entry(matrix, node); entry; ++entry)
                sum += entry.value() * direction.col(entry.index());
            response.col(node) = sum;
            curvature += sum * direction.col(node);
        }
        const SideValues length = (squares > goal).select(squares / curvature, 0);
        const SideValues before = std::exchange(squares, SideValues::Zero());
        for (Eigen::Index node = 0; node < matrix.cols(); ++node) {
            solution.col(node) += length * direction.col(node);
            residual.col(node) -= length * response.col(node);
            squares += residual.col(node).square();
        }
        const SideValues kept = (squares > goal).select(squares / (before + tiny), 0);
        for (Eigen::Index node = 0; node < matrix.cols(); ++node)
            direction.col(node) = residual.col(node) + kept * direction.col(node);
    }
    return (squares > goal).any() ? std::nullopt : std::optional(solution);
}

} // namespace

Eigen::MatrixXf solve_iteratively(const SparseMatrix& matrix, const Eigen::MatrixXf& right_sides) {
    // With S the inverse root of the diagonal, S A S y = S b and x = S y. That is Jacobi's preconditioner.
    const Eigen::VectorXd scales = matrix.diagonal().cwiseSqrt().cwiseInverse();
    const Eigen::SparseMatrix<float> scaled = (scales.asDiagonal() * matrix * scales.asDiagonal()).cast<float>();
    const Eigen::VectorXf factors = scales.cast<float>();
    Eigen::MatrixXf solution(right_sides.rows(), right_sides.cols());
    std::atomic<bool> has_stalled = false;
    parallel_chunks(static_cast<int>(right_sides.cols()), sides_together, [&](Chunk chunk) {
        const int count = chunk.end - chunk.begin;
        SideColumns sides = SideColumns::Zero(sides_together, right_sides.rows());
        sides.topRows(count) = (factors.asDiagonal() * right_sides.middleCols(chunk.begin, count)).transpose();
        if (const std::optional<SideColumns> solved = iterate(scaled, std::move(sides)))
            solution.middleCols(chunk.begin, count) =
                factors.asDiagonal() * solved->topRows(count).matrix().transpose();
        else
            has_stalled = true;
    });
    if (has_stalled)
        solution = SparseSolver(matrix).solve(right_sides.cast<double>()).cast<float>();
    return solution;
}

} // namespace marrow
