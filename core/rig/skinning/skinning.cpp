#include "core/rig/skinning/skinning.h"

#include "core/base/parallel.h"
#include "core/mesh/morphs.h"
#include "core/mesh/objects.h"
#include "core/numerics/vectorised.h"
#include "core/rig/skinning/skinning_stages.h"

#include <cmath>

namespace marrow {
namespace {

/// As `blend(influences, transforms) * point`, without making the matrix.
MARROW_VECTORISED Vec3 blended_point(std::span<const Influence> influences, std::span<const Transform> transforms,
                                     const Vec3& point) {
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    for (const auto& [bone, weight] : influences) {
        const Eigen::Matrix4d& matrix = transforms[bone].matrix();
        sum += weight *
               (matrix.col(0) * point.x() + matrix.col(1) * point.y() + matrix.col(2) * point.z() + matrix.col(3));
    }
    return sum.head<3>() / sum.w();
}

} // namespace

Transform blend(std::span<const Influence> influences, std::span<const Transform> transforms) {
    // Weights are floats. Far from the origin, a sum that is off by one bit would show.
    Eigen::Matrix4d sum = Eigen::Matrix4d::Zero();
    for (const auto& [bone, weight] : influences)
        sum += weight * transforms[bone].matrix();
    Transform blended(sum * (1 / sum(3, 3)));
    blended.makeAffine();
    return blended;
}

Points skin(const Rig& rig, const Pose& pose, Skinning model) {
    const SkinningStages stages = skinning_stages(rig.skeleton, pose, model);
    const auto [first_weights, second_weights] = stage_weights(rig, model);
    const std::vector<bool> still = still_vertices(rig.mesh);
    Points posed = rig.mesh.positions;
    parallel_for(rig.mesh.vertex_count(), 8192, [&, first = first_weights, second = second_weights](int vertex) {
        if (!still.empty() && still[vertex])
            return;
        Vec3 point = rig.mesh.positions.col(vertex);
        if (model != Skinning::Linear)
            point = blend((*first)[vertex], stages.turns, stages.aligns_signs)(point);
        posed.col(vertex) = vectorised<blended_point>((*second)[vertex], stages.transforms, point);
    });
    return posed;
}

Points skin(const Rig& rig, const Pose& pose) {
    return skin(rig, pose, rig.skinning);
}

Points skin_with_morphs(const Rig& rig, const Pose& pose, std::span<const float> morph_weights) {
    if (rig.mesh.morphs->empty() && !rig.skeleton.empty())
        return skin(rig, pose);
    const Rig morphed{{morphed_positions(rig.mesh, morph_weights), rig.mesh.surface},
                      rig.skeleton,
                      rig.weights,
                      {},
                      {},
                      rig.skinning,
                      rig.swing_twist};
    return rig.skeleton.empty() ? morphed.mesh.positions : skin(morphed, pose);
}

Eigen::VectorXd vertex_errors(const Rig& rig, const Pose& pose, const Points& target) {
    return (skin(rig, pose) - target).colwise().norm();
}

FitErrors fit_errors(const Rig& rig, const ExampleSet& examples, std::optional<Skinning> model) {
    const Clip* clip = rig.find_clip(examples_clip);
    if (clip == nullptr || count_of(clip->keys) != examples.size() ||
        rig.mesh.vertex_count() != examples.mesh().vertex_count())
        throw InputError("", "The rig was not learned from these examples", "Learn or refine it first.");
    Eigen::VectorXd counts = Eigen::VectorXd::Constant(rig.mesh.vertex_count(), rig.mesh.triangles().empty() ? 1 : 0);
    for (const int vertex : rig.mesh.surface->corners)
        counts[vertex] = 1;
    const double percent = 100 / diagonal(examples.positions(0));
    FitErrors errors{std::vector<double>(examples.size())};
    parallel_for(examples.size(), 1, [&](int example) {
        const Eigen::VectorXd apart =
            (skin(rig, clip->keys[example].pose, model.value_or(rig.skinning)) - examples.positions(example))
                .colwise()
                .norm();
        const auto& confidence = examples[example].confidence;
        const Eigen::VectorXd shares = confidence ? counts.cwiseProduct(confidence->cast<double>()).eval() : counts;
        errors.of_example[example] = percent * std::sqrt(apart.cwiseAbs2().dot(shares) / (shares.sum() + 1e-300));
    });
    for (const double error : errors.of_example)
        errors.overall += error * error / examples.size();
    errors.overall = std::sqrt(errors.overall);
    return errors;
}

} // namespace marrow
