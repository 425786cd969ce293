#include "core/learn/surface/surface_objective.h"

#include "core/base/parallel.h"
#include "core/rig/skinning/skinning.h"
#include "core/rig/skinning/skinning_stages.h"

#include <numeric>

namespace marrow {
namespace {

/// Adds up a field over the examples, in an order that threads do not change.
Points sum_over_examples(int examples, const std::function<Points(int)>& field) {
    constexpr int groups = 8;
    const int grain = chunk_count(examples, groups);
    std::vector<Points> sums(chunk_count(examples, grain));
    parallel_chunks(examples, grain, [&](Chunk chunk) {
        sums[chunk.index] = field(chunk.begin);
        for (int example = chunk.begin + 1; example < chunk.end; ++example)
            sums[chunk.index] += field(example);
    });
    for (const Points& sum : std::span(sums).subspan(1))
        sums[0] += sum;
    return sums[0];
}

} // namespace

Points SurfaceObjective::weigh(const Points& field) const {
    if (weight_ == 0)
        return field;
    Points result = field;
    for (int vertex = 0; vertex < graph_.size(); ++vertex) {
        const double share = 1.0 / std::max(1, count_of(graph_[vertex]));
        Vec3 around = Vec3::Zero();
        for (const int other : graph_[vertex])
            around += field.col(other);
        const Vec3 bump = weight_ * (field.col(vertex) - share * around);
        result.col(vertex) += bump;
        for (const int other : graph_[vertex])
            result.col(other) -= share * bump;
    }
    return result;
}

double SurfaceObjective::energy(const Rig& rig) const {
    std::vector<double> energies(targets_.size());
    parallel_for(count_of(targets_), 1, [&](int example) {
        const Points residuals = targets_[example] - skin(rig, rig.clips[0].keys[example].pose);
        energies[example] = residuals.cwiseProduct(weigh(residuals)).sum();
    });
    return std::accumulate(energies.begin(), energies.end(), 0.0) / count_of(targets_) / graph_.size();
}

void solve_bind_shape(Rig& rig, const SurfaceObjective& objective) {
    // With all else fixed, each example is an affine map of each bind vertex.
    const int examples = count_of(objective.targets());
    const int vertices = rig.mesh.vertex_count();
    std::vector<std::vector<Eigen::Matrix3f>> maps(examples, std::vector<Eigen::Matrix3f>(vertices));
    const auto pulled_back = [&](int example, const Points& field) {
        Points result = objective.weigh(field);
        for (int vertex = 0; vertex < vertices; ++vertex)
            result.col(vertex) = maps[example][vertex].cast<double>().transpose() * result.col(vertex);
        return result;
    };
    Points residual = sum_over_examples(examples, [&](int example) {
        const SkinningStages stages = skinning_stages(rig.skeleton, rig.clips[0].keys[example].pose, rig.skinning);
        const auto [twist, swing] = stage_weights(rig, rig.skinning);
        Points apart = objective.targets()[example];
        for (int vertex = 0; vertex < vertices; ++vertex) {
            const Transform map =
                blend((*swing)[vertex], stages.transforms) * blend((*twist)[vertex], stages.turns).transform();
            maps[example][vertex] = map.linear().cast<float>();
            apart.col(vertex) -= map * Vec3(rig.mesh.positions.col(vertex));
        }
        return pulled_back(example, apart);
    });
    // The start is close, and another round follows. Without the Laplacian term the system is nearly the identity.
    const int iterations = objective.stiffness() > 1 ? 6 : 2;
    Points direction = residual;
    for (int iteration = 0; iteration < iterations && residual.squaredNorm() > 1e-20; ++iteration) {
        const Points image = sum_over_examples(examples, [&](int example) {
            Points moved(3, vertices);
            for (int vertex = 0; vertex < vertices; ++vertex)
                moved.col(vertex) = maps[example][vertex].cast<double>() * direction.col(vertex);
            return pulled_back(example, moved);
        });
        const double before = residual.squaredNorm();
        const double length = before / direction.cwiseProduct(image).sum();
        rig.mesh.positions += length * direction;
        residual -= length * image;
        direction = residual + residual.squaredNorm() / before * direction;
    }
}

} // namespace marrow
