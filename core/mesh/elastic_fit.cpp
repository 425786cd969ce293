#include "core/mesh/elastic_fit.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/numerics/boxed_search.h"
#include "core/numerics/sparse_solver.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <optional>

namespace marrow {
namespace {

constexpr double handle_stiffness = 20;

/// Positions with scaled normals appended, so that the nearest point also faces the same way. They are floats, and so
/// are taken from the middle of `target`, in units of its size.
Eigen::MatrixXf with_normals(const OrientedPoints& points, const OrientedPoints& target) {
    const Box box = bounds(target.positions);
    Eigen::MatrixXf joined(6, points.positions.cols());
    joined.topRows<3>() =
        ((points.positions.colwise() - box.center()) / (box.diagonal().norm() + 1e-300)).cast<float>();
    joined.bottomRows<3>() = 0.06F * points.normals.cast<float>();
    return joined;
}

SparseMatrix system_matrix(const Graph& graph, const Eigen::VectorXd& anchoring, std::span<const Handle> handles) {
    SparseBuilder builder(graph.size());
    for (const auto& [a, b] : graph.edges())
        builder.add_spring(a, b, 1);
    for (int node = 0; node < graph.size(); ++node)
        builder.add(node, node, anchoring[node]);
    for (const Handle& handle : handles)
        builder.add(handle.node, handle.node, handle_stiffness);
    return builder.matrix();
}

Points solve_with(const SparseSolver& solver, Eigen::MatrixXd forces, std::span<const Handle> handles) {
    for (const auto& [node, place] : handles)
        forces.row(node) += handle_stiffness * place;
    return solver.solve(forces).transpose();
}

Eigen::VectorXd anchoring_of(int nodes, double stiffness, const Eigen::VectorXd& weights) {
    constexpr double least_weight = 1e-4; // A piece that nothing draws must still be somewhere.
    return (weights.size() > 0 ? weights.cwiseMax(least_weight).eval() : Eigen::VectorXd::Ones(nodes).eval()) /
           stiffness;
}

/// A few steps of preconditioned conjugate gradients toward `apply(x) = forces`. @param guide a matrix like `apply`'s.
Points conjugate_gradients(const std::function<Points(const Points&)>& apply, const Points& forces,
                           const SparseSolver& guide, Points x) {
    constexpr int steps = 6; // More slide a limb no further.
    Points residual = forces - apply(x);
    Points direction = Points::Zero(3, x.cols());
    double before = 1;
    for (int step = 0; step < steps; ++step) {
        const Points guess = guide.solve(residual.transpose()).transpose();
        const double now = residual.cwiseProduct(guess).sum();
        direction = guess + now / std::exchange(before, now) * direction;
        const Points response = apply(direction);
        const double curvature = direction.cwiseProduct(response).sum();
        if (!(now > 0 && curvature > 0))
            break;
        x += now / curvature * direction;
        residual -= now / curvature * response;
    }
    return x;
}

} // namespace

/// With no handles or weights, the system depends on the stiffness alone.
class ElasticShape::Systems {
public:
    const SparseSolver& at(const Graph& graph, double stiffness) {
        const std::scoped_lock lock(mutex_);
        if (const auto found = solvers_.find(stiffness); found != solvers_.end())
            return found->second;
        return solvers_.try_emplace(stiffness, system_matrix(graph, anchoring_of(graph.size(), stiffness, {}), {}))
            .first->second;
    }

private:
    std::mutex mutex_;
    std::map<double, SparseSolver> solvers_;
};

OrientedPoints patch_points(const Patches& patches, const Points& positions, std::span<const Triangle> triangles) {
    const Points vectors = area_vectors(positions, triangles);
    const Vec3 centre = positions.rowwise().mean();
    const double outward = vectors.cwiseProduct(positions.colwise() - centre).sum() < 0 ? -1 : 1;
    OrientedPoints points{gather(positions, patches.seeds), Points::Zero(3, patches.count())};
    for (int vertex = 0; vertex < count_of(positions); ++vertex)
        points.normals.col(patches.of_vertex[vertex]) += outward * vectors.col(vertex);
    for (int patch = 0; patch < patches.count(); ++patch)
        points.normals.col(patch).normalize();
    return points;
}

ElasticShape::ElasticShape(const Graph& graph, OrientedPoints rest)
    : graph_(graph), rest_(std::move(rest)), positions_(rest_.positions), rotations_(graph.size(), Mat3::Identity()),
      systems_(std::make_shared<Systems>()) {}

void ElasticShape::place(Points positions) {
    positions_ = std::move(positions);
    fit_rotations();
}

void ElasticShape::fit_rotations() {
    const std::vector<Mat3> previous = rotations_;
    parallel_for(graph_.size(), 256, [&](int node) {
        Mat3 covariance = Mat3::Zero();
        Mat3 around = Mat3::Zero();
        for (const int other : graph_[node]) {
            covariance += (positions_.col(other) - positions_.col(node)) *
                          (rest_.positions.col(other) - rest_.positions.col(node)).transpose();
            around += previous[other];
        }
        // The neighbours' rotations resist creasing, which edges on a surface alone do not.
        rotations_[node] =
            nearest_rotation(covariance + 0.3 * covariance.norm() * around / std::max(1, count_of(graph_[node])));
    });
}

Eigen::MatrixXd ElasticShape::elastic_forces() const {
    Eigen::MatrixXd forces = Eigen::MatrixXd::Zero(graph_.size(), 3);
    for (int node = 0; node < graph_.size(); ++node) {
        for (const int other : graph_[node])
            forces.row(node) +=
                (rotations_[node] + rotations_[other]) * (rest_.positions.col(node) - rest_.positions.col(other)) / 2;
    }
    return forces;
}

OrientedPoints ElasticShape::current() const {
    OrientedPoints points{positions_, rest_.normals};
    for (int node = 0; node < graph_.size(); ++node)
        points.normals.col(node) = rotations_[node] * rest_.normals.col(node);
    return points;
}

void ElasticShape::pull(std::span<const Handle> handles, int iterations) {
    constexpr double anchoring = 1e-6;
    const SparseSolver solver(system_matrix(graph_, Eigen::VectorXd::Constant(graph_.size(), anchoring), handles));
    for (int iteration = 0; iteration < iterations; ++iteration)
        place(solve_with(solver, elastic_forces() + anchoring * positions_.transpose(), handles));
}

void ElasticShape::follow(const std::function<Points(const OrientedPoints&)>& goals, double stiffness, int iterations,
                          std::span<const Handle> handles, const Eigen::VectorXd& weights) {
    const Eigen::VectorXd anchoring = anchoring_of(graph_.size(), stiffness, weights);
    std::optional<SparseSolver> own;
    const SparseSolver& solver = handles.empty() && weights.size() == 0
                                     ? systems_->at(graph_, stiffness)
                                     : own.emplace(system_matrix(graph_, anchoring, handles));
    for (int iteration = 0; iteration < iterations; ++iteration) {
        const Points places = goals(current());
        for (int inner = 0; inner < 2; ++inner)
            place(solve_with(solver, elastic_forces() + anchoring.asDiagonal() * places.transpose(), handles));
    }
}

void ElasticShape::slide(const std::function<std::vector<SurfaceSpring>(const OrientedPoints&)>& springs,
                         double stiffness, int iterations, std::span<const Handle> handles,
                         const Eigen::VectorXd& weights) {
    // It solves (L ⊗ I + diag(S)) x = elastic forces + pulls, for the Laplacian L and the springs' stiffnesses S. That
    // couples the coordinates and changes with every match, so only a system with round springs is factored.
    constexpr double round_spring = 1.0 / 3; // The mean of one direction that is held and two that are not.
    const Eigen::VectorXd anchoring = anchoring_of(graph_.size(), stiffness, weights);
    const SparseMatrix laplacian = system_matrix(graph_, Eigen::VectorXd::Zero(graph_.size()), handles);
    const SparseSolver guide(laplacian + SparseMatrix((round_spring * anchoring).asDiagonal()));
    for (int iteration = 0; iteration < iterations; ++iteration) {
        const std::vector<SurfaceSpring> found = springs(current());
        Points pulls(3, graph_.size());
        for (int node = 0; node < graph_.size(); ++node)
            pulls.col(node) = anchoring[node] * found[node].pull;
        for (const auto& [node, place] : handles)
            pulls.col(node) += handle_stiffness * place;
        const auto apply = [&](const Points& x) {
            Points forces(3, x.cols());
            for (int node = 0; node < graph_.size(); ++node) {
                Vec3 force = anchoring[node] * (found[node].stiffness * Vec3(x.col(node)));
                for (SparseMatrix::InnerIterator entry(laplacian, node); entry; ++entry)
                    force += entry.value() * x.col(entry.index());
                forces.col(node) = force;
            }
            return forces;
        };
        for (int inner = 0; inner < 2; ++inner)
            place(conjugate_gradients(apply, pulls + elastic_forces().transpose(), guide, positions_));
    }
}

void ElasticShape::wrap(const OrientedPoints& target, double stiffness, int iterations,
                        std::span<const Handle> handles) {
    const Eigen::MatrixXf target_keys = with_normals(target, target);
    const BoxedSearch target_search(target_keys);
    const auto closest_points = [&](const OrientedPoints& own) {
        const Eigen::MatrixXf own_keys = with_normals(own, target);
        Points goals = gather(target.positions, target_search.find(own_keys));
        Eigen::RowVectorXd votes = Eigen::RowVectorXd::Ones(graph_.size());
        const std::vector<int> pulled = BoxedSearch(own_keys).find(target_keys);
        for (int point = 0; point < count_of(pulled); ++point) {
            goals.col(pulled[point]) += target.positions.col(point);
            ++votes[pulled[point]];
        }
        goals.array().rowwise() /= votes.array();
        return goals;
    };
    follow(closest_points, stiffness, iterations, handles);
}

double ElasticShape::strain() const {
    double departure = 0;
    double length = 1e-300;
    for (int node = 0; node < graph_.size(); ++node) {
        for (const int other : graph_[node]) {
            const Vec3 edge = rest_.positions.col(other) - rest_.positions.col(node);
            departure += (positions_.col(other) - positions_.col(node) - rotations_[node] * edge).squaredNorm();
            length += edge.squaredNorm();
        }
    }
    return std::sqrt(departure / length);
}

double ElasticShape::distance_to(const OrientedPoints& target) const {
    const auto one_way = [](const Eigen::MatrixXf& from, const Eigen::MatrixXf& to) {
        return (to(Eigen::all, BoxedSearch(to).find(from)) - from).colwise().norm().mean();
    };
    const Eigen::MatrixXf own = with_normals(current(), target);
    const Eigen::MatrixXf other = with_normals(target, target);
    return diagonal(target.positions) * (one_way(own, other) + one_way(other, own)) / 2;
}

std::pair<std::vector<int>, std::vector<int>> ElasticShape::matches(const OrientedPoints& target) const {
    const Eigen::MatrixXf own = with_normals(current(), target);
    const Eigen::MatrixXf other = with_normals(target, target);
    return {BoxedSearch(other).find(own), BoxedSearch(own).find(other)};
}

Points ElasticShape::carry(const Patches& patches, const Points& vertices) const {
    Points carried = Points::Zero(3, vertices.cols());
    parallel_for(count_of(vertices), 4096, [&](int vertex) {
        const auto& [nearby, shares] = patches.blends[vertex];
        for (int k = 0; k < count_of(nearby); ++k)
            carried.col(vertex) +=
                shares[k] * (positions_.col(nearby[k]) +
                             rotations_[nearby[k]] * (vertices.col(vertex) - rest_.positions.col(nearby[k])));
    });
    return carried;
}

} // namespace marrow
