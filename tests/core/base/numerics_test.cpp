#include "core/base/dual_quaternion.h"
#include "core/base/rotation.h"
#include "core/numerics/iterative_solver.h"
#include "core/numerics/nearest_column.h"
#include "core/numerics/simplex.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

Eigen::MatrixXf random_matrix(int rows, int columns, Dice& dice) {
    return Eigen::MatrixXf::NullaryExpr(rows, columns, [&] { return static_cast<float>(dice.between(-1, 1)); });
}

/// How much further the worst of `found` is than the true nearest key.
float worst_detour(const Eigen::MatrixXf& keys, const Eigen::MatrixXf& queries, const std::vector<int>& found) {
    float worst = 0;
    for (int query = 0; query < queries.cols(); ++query) {
        const Eigen::RowVectorXf distances = (keys.colwise() - queries.col(query)).colwise().norm();
        worst = std::max(worst, distances[found.at(query)] - distances.minCoeff());
    }
    return worst;
}

} // namespace

class NumericsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void simplex_weights_are_convex_sparse_and_recover_a_blend() {
        Dice dice(2);
        for (int trial = 0; trial < 200; ++trial) {
            Eigen::MatrixXd offsets(12, 5);
            for (double& value : offsets.reshaped())
                value = dice.between(-1, 1);
            const double share = dice.between(0.2, 0.8);
            offsets.colwise() -= (share * offsets.col(1) + (1 - share) * offsets.col(3)).eval();
            SimplexProblem problem(5);
            for (int i = 0; i < 25; ++i)
                problem.set(
                    i / 5, i % 5,
                    static_cast<float>(offsets.col(i / 5).dot(offsets.col(i % 5)) + (i / 5 == i % 5 ? 1e-3 : 0)));
            const SimplexProblem::Weights weights = problem.solve(2);
            QCOMPARE(std::ranges::count_if(weights, [](float w) { return w != 0; }), 2);
            VERIFY_BELOW(std::abs(weights[1] - share) + std::abs(weights[3] - 1 + share), 2e-3);
        }
    }

    void a_sparse_system_is_solved_for_any_number_of_sides() {
        Dice dice(8);
        for (int sides = 1; sides < 10; ++sides) {
            const int size = 1 + dice.below(60);
            SparseBuilder builder(size);
            for (int node = 0; node < size; ++node) {
                builder.add(node, node, dice.between(0.1, 1));
                builder.add_spring(node, dice.below(size), dice.between(0.1, 3));
            }
            const Eigen::MatrixXd truth = random_matrix(size, sides, dice).cast<double>();
            const SparseMatrix matrix = builder.matrix();
            VERIFY_BELOW((SparseSolver(matrix).solve(matrix * truth) - truth).norm(), 1e-9);
            const Eigen::MatrixXf right_sides = (matrix * truth).cast<float>();
            VERIFY_BELOW((solve_iteratively(matrix, right_sides).cast<double>() - truth).cwiseAbs().maxCoeff(), 1e-3);
        }
    }

    void a_system_that_is_too_long_to_iterate_on_is_still_solved() {
        for (const int size : {3000, 9000}) { // Each step carries the one source a single node further.
            SparseBuilder chain(size);
            chain.add(0, 0, 1);
            for (int node = 1; node < size; ++node)
                chain.add_spring(node - 1, node, 1);
            const Eigen::MatrixXf heat = solve_iteratively(chain.matrix(), Eigen::VectorXf::Unit(size, 0));
            VERIFY_BELOW((heat.array() - 1).abs().maxCoeff(), 1e-3);
        }
    }

    void brute_force_search_finds_the_nearest() {
        Dice dice(3);
        Eigen::MatrixXf points(7, 101);
        for (float& value : points.reshaped())
            value = static_cast<float>(dice.between(-1, 1));
        QCOMPARE(NearestColumn(points).find(points.array() + 0.01F), all_indices(101));
    }

    void each_lane_of_a_simplex_problem_is_solved_as_if_alone() {
        constexpr int most = 7;
        Dice dice(6);
        for (int trial = 0; trial < 40; ++trial) {
            const int limit = 1 + trial % 5;
            SimplexProblemOf<Lanes> together(most);
            std::vector<SimplexProblem> alone;
            for (int lane = 0; lane < lane_count; ++lane) {
                const int size = 1 + dice.below(most);
                const Eigen::MatrixXf offsets = random_matrix(12, size, dice);
                alone.emplace_back(size);
                for (int i = 0; i < size; ++i) {
                    for (int j = 0; j <= i; ++j) {
                        alone.back().set(i, j, offsets.col(i).dot(offsets.col(j)));
                        together.at(i, j).set(lane, offsets.col(i).dot(offsets.col(j)));
                    }
                }
                for (int i = size; i < most; ++i)
                    together.at(i, i).set(lane, SimplexProblemOf<Lanes>::absent);
            }
            const auto& weights = together.solve(limit);
            for (int lane = 0; lane < lane_count; ++lane) {
                const SimplexProblem::Weights expected = alone[lane].solve(limit);
                for (int i = 0; i < most; ++i)
                    VERIFY_BELOW(std::abs(weights[i][lane] - expected[i]), 1e-3);
            }
        }
    }

    void searches_by_boxes_are_exact_at_every_level() {
        Dice dice(4);
        for (const int count : {1, 7, 8, 9, 64, 65, 513, 3000}) {
            const Eigen::MatrixXf keys = random_matrix(5, count, dice);
            const Eigen::MatrixXf queries = 1.5 * random_matrix(5, 30, dice);
            VERIFY_BELOW(worst_detour(keys, queries, BoxedSearch(keys).find(queries)), 1e-5);
            const Eigen::MatrixXf places = keys.topRows(3);
            VERIFY_BELOW(worst_detour(places, queries.topRows(3), NearestColumn(places).find(queries.topRows(3))),
                         1e-4);
        }
    }

    void a_dual_quaternions_jacobian_foretells_a_small_change() {
        Dice dice(7);
        const auto any_motion = [&] {
            return DualQuaternion::from(from_rotation_vector(dice.vector(1)), dice.vector(1));
        };
        for (int trial = 0; trial < 50; ++trial) {
            DualQuaternion blend = any_motion();
            blend.add(any_motion(), 0.6);
            const Vec3 point = dice.vector(1);
            const DualQuaternion change = any_motion();
            Eigen::Matrix<double, 8, 1> coefficients;
            coefficients << change.real.coeffs(), change.dual.coeffs();
            constexpr double step = 1e-6;
            DualQuaternion changed = blend;
            changed.add(change, step);
            VERIFY_BELOW(
                (blend.jacobian(point, blend(point)) * coefficients - (changed(point) - blend(point)) / step).norm(),
                1e-4);
        }
    }
};

MARROW_TEST_CLASS(NumericsTest);
#include "numerics_test.moc"
