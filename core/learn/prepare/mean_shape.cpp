#include "core/learn/prepare/mean_shape.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/numerics/sparse_solver.h"

namespace marrow {
namespace {

/// The vertices whose motion stands for a patch's: its seed and a ring about it, wide enough to fix a rotation.
std::vector<int> stencil(const Patches& patches, const Graph& graph, int patch) {
    std::vector<int> vertices{patches.seeds[patch]};
    for (const int other : patches.graph[patch])
        vertices.push_back(patches.seeds[other]);
    if (vertices.size() < 5)
        vertices.insert(vertices.end(), graph[vertices[0]].begin(), graph[vertices[0]].end());
    return vertices;
}

/// How each patch turns from the first example to each one.
class PatchMotions {
public:
    PatchMotions(const Patches& patches, const Graph& graph, std::span<const Points* const> examples)
        : examples_(count_of(examples)), rotations_(patches.count() * examples.size()) {
        parallel_for(patches.count(), 32, [&](int patch) {
            const std::vector<int> vertices = stencil(patches, graph, patch);
            for (int example = 0; example < examples_; ++example) {
                RigidFit fit;
                for (const int vertex : vertices)
                    fit.add(examples[0]->col(vertex), examples[example]->col(vertex));
                rotations_[patch * examples_ + example] = fit.motion().linear();
            }
        });
    }

    int examples() const { return examples_; }
    const Mat3& operator()(int patch, int example) const { return rotations_[patch * examples_ + example]; }

private:
    int examples_;
    std::vector<Mat3> rotations_;
};

/// Rotations R with R_b ≈ R_a · (the mean of b's rotation relative to a's), by linear least squares on Rᵀ.
std::vector<Mat3> decode_rotations(const Patches& patches, const PatchMotions& motions) {
    SparseBuilder system(3 * patches.count());
    const std::vector<Edge> edges = patches.graph.edges();
    std::vector<Mat3> relatives(edges.size());
    parallel_for(count_of(edges), 256, [&](int edge) {
        Mat3 sum = Mat3::Zero();
        for (int example = 0; example < motions.examples(); ++example)
            sum += motions(edges[edge].first, example).transpose() * motions(edges[edge].second, example);
        relatives[edge] = nearest_rotation(sum);
    });
    for (int edge = 0; edge < count_of(edges); ++edge) {
        const auto [a, b] = edges[edge];
        const Mat3& relative = relatives[edge];
        for (int i = 0; i < 3; ++i) {
            system.add(3 * a + i, 3 * a + i, 1);
            system.add(3 * b + i, 3 * b + i, 1);
            for (int j = 0; j < 3; ++j)
                system.add_symmetric(3 * a + i, 3 * b + j, -relative(i, j));
        }
    }
    // Holding one patch would let the rotations decay away from it wherever the means disagree. Inverse iteration
    // from that solution finds the three vectors that agree best everywhere.
    Eigen::MatrixXd transposed = Eigen::MatrixXd::Zero(3L * patches.count(), 3);
    transposed.topRows<3>().setIdentity();
    for (int i = 0; i < 3 * patches.count(); ++i)
        system.add(i, i, 1e-6);
    const SparseSolver solver(system.matrix());
    std::vector<Mat3> rotations(patches.count());
    for (int iteration = 0; iteration < 2; ++iteration) {
        transposed = solver.solve(transposed);
        for (int patch = 0; patch < patches.count(); ++patch) {
            const Mat3 block = transposed.middleRows<3>(3L * patch).transpose();
            rotations[patch] = nearest_rotation(block / block.norm());
            transposed.middleRows<3>(3L * patch) = rotations[patch].transpose();
        }
    }
    return rotations;
}

/// The mean offset of a vertex from a patch's seed, in the patch's own frame.
Vec3 mean_offset(const Patches& patches, const PatchMotions& motions, std::span<const Points* const> examples,
                 int patch, int vertex) {
    Vec3 sum = Vec3::Zero();
    for (int example = 0; example < count_of(examples); ++example)
        sum += motions(patch, example).transpose() *
               (examples[example]->col(vertex) - examples[example]->col(patches.seeds[patch]));
    return sum / count_of(examples);
}

} // namespace

Points mean_shape(const Patches& patches, const Graph& graph, std::span<const Points* const> examples, int detailed) {
    const PatchMotions motions(patches, graph, examples);
    const std::vector<Mat3> rotations = decode_rotations(patches, motions);
    const auto offset = [&](int patch, int vertex, int count) -> Vec3 {
        return rotations[patch] * mean_offset(patches, motions, examples.first(count), patch, vertex);
    };

    SparseBuilder laplacian(patches.count());
    Eigen::MatrixXd divergence = Eigen::MatrixXd::Zero(patches.count(), 3);
    const std::vector<Edge> edges = patches.graph.edges();
    std::vector<Vec3> spans(edges.size());
    parallel_for(count_of(edges), 256, [&](int edge) {
        const auto [a, b] = edges[edge];
        spans[edge] =
            (offset(a, patches.seeds[b], count_of(examples)) - offset(b, patches.seeds[a], count_of(examples))) / 2;
    });
    for (int edge = 0; edge < count_of(edges); ++edge) {
        const auto [a, b] = edges[edge];
        laplacian.add_spring(a, b, 1);
        divergence.row(b) += spans[edge];
        divergence.row(a) -= spans[edge];
    }
    laplacian.add(0, 0, 1);
    const Points seeds = SparseSolver(laplacian.matrix()).solve(divergence).transpose();

    Points shape = Points::Zero(3, graph.size());
    parallel_for(graph.size(), 1024, [&](int vertex) {
        const auto& [nearby, shares] = patches.blends[vertex];
        for (int k = 0; k < count_of(nearby); ++k)
            shape.col(vertex) += shares[k] * (seeds.col(nearby[k]) + offset(nearby[k], vertex, detailed));
    });
    return rigid_motion(shape, *examples.front()) * shape;
}

} // namespace marrow
