#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/learn/segment/segmentation.h"
#include "core/numerics/sparse_solver.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

/// The rotation of the ring around a vertex, in every frame of every subject.
std::vector<Quat> vertex_rotations(const Level& level, int vertex) {
    std::vector<Quat> rotations;
    for (const Level::Subject& subject : level.subjects) {
        for (int frame = 0; frame < subject.frames->count(); ++frame) {
            RigidFit fit;
            const auto add = [&](int point) {
                fit.add(subject.reference[point].cast<double>(),
                        subject.frames->at(point)[frame / lane_count].lane(frame % lane_count).cast<double>());
            };
            add(vertex);
            std::ranges::for_each(level.graph[vertex], add);
            rotations.emplace_back(fit.motion().linear());
        }
    }
    return rotations;
}

/// The leading eigenvectors of the normalised affinity, with each vertex's row on the unit sphere.
Eigen::MatrixXf spectral_embedding(const Level& level, int dimensions) {
    std::vector<std::vector<Quat>> rotations(level.size());
    parallel_for(level.size(), 64, [&](int vertex) { rotations[vertex] = vertex_rotations(level, vertex); });

    const std::vector<Edge> edges = level.graph.edges();
    std::vector<double> angles;
    std::vector<double> scales(level.size());
    double mean_angle = 1e-9;
    for (const auto& [a, b] : edges) {
        double squares = 0;
        for (std::size_t frame = 0; frame < rotations[a].size(); ++frame)
            squares += std::pow(rotations[a][frame].angularDistance(rotations[b][frame]), 2);
        angles.push_back(std::sqrt(squares));
        scales[a] += angles.back() / static_cast<double>(level.graph[a].size());
        scales[b] += angles.back() / static_cast<double>(level.graph[b].size());
        mean_angle += angles.back() / static_cast<double>(edges.size());
    }
    // Each vertex's scale is its own neighbourhood's (Zelnik-Manor and Perona 2005), tempered by the whole mesh's.
    // On its own it would rate the inside of a joint as rigid as the inside of a bone.
    SparseBuilder laplacian(level.size());
    Eigen::VectorXd degrees = Eigen::VectorXd::Zero(level.size());
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const auto [a, b] = edges[i];
        const double scale = (0.25 * scales[a] + 0.5 * mean_angle) * (0.25 * scales[b] + 0.5 * mean_angle);
        const double affinity = std::exp(-angles[i] * angles[i] / scale) + 1e-3;
        laplacian.add_spring(a, b, affinity);
        degrees[a] += affinity;
        degrees[b] += affinity;
    }
    return smallest_eigenvectors(laplacian.matrix(), degrees, dimensions)
        .vectors.rowwise()
        .normalized()
        .transpose()
        .cast<float>();
}

/// Lloyd's iteration from farthest-point centres, so that no seed is needed. No cluster ends up empty.
std::vector<int> k_means(const Eigen::MatrixXf& points, int clusters) {
    std::vector<int> firsts;
    Eigen::VectorXf distances = Eigen::VectorXf::Constant(points.cols(), 1e9F);
    while (count_of(firsts) < clusters) {
        distances.maxCoeff(&firsts.emplace_back());
        distances =
            distances.cwiseMin((points.colwise() - points.col(firsts.back())).colwise().squaredNorm().transpose());
        distances[firsts.back()] = -1;
    }
    Eigen::MatrixXf centres = points(Eigen::all, firsts);
    std::vector<int> labels(points.cols());
    for (int iteration = 0; iteration < 10; ++iteration) {
        const Eigen::MatrixXf likeness = centres.transpose() * points;
        for (int point = 0; point < count_of(labels); ++point)
            likeness.col(point).maxCoeff(&labels[point]);
        for (int cluster = 0; cluster < clusters; ++cluster)
            labels[firsts[cluster]] = cluster;
        centres.setZero();
        for (int point = 0; point < count_of(labels); ++point)
            centres.col(labels[point]) += points.col(point);
        centres.colwise().normalize();
    }
    return labels;
}

} // namespace

std::vector<int> segment_by_rotation(const Level& level, int parts) {
    return merge_pieces(level, k_means(spectral_embedding(level, parts), parts), parts);
}

} // namespace marrow
