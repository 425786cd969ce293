#include "core/autorig/earned_weights.h"

#include "core/learn/learn.h"
#include "core/rig/skinning/skinning.h"
#include "core/skin/check.h"

namespace marrow {
namespace {

struct EarningTuning {
    double fairly_torn = 2.5;                                ///< In percent: what an artist's rig may tear.
    std::array<double, 4> noises{0.005, 0.012, 0.025, 0.05}; ///< Each σ that is tried, in diagonals.
};

constexpr EarningTuning earning_tuning;

/// For each vertex Σ d², with d how far apart its own weights and the others put it in an example's pose.
Eigen::RowVectorXd squared_gaps(const Rig& rig, const SkinWeights& other) {
    Rig unlearned = rig;
    unlearned.weights = other;
    Eigen::RowVectorXd squares = Eigen::RowVectorXd::Zero(rig.mesh.vertex_count());
    for (const Key& key : rig.find_clip(examples_clip)->keys)
        squares += (skin(rig, key.pose) - skin(unlearned, key.pose)).colwise().squaredNorm();
    return squares;
}

/// Each vertex takes the share σ² / (σ² + Σ d²) of the other weights.
SkinWeights drawn_back(const Rig& rig, const SkinWeights& other, const std::vector<bool>& is_shared,
                       const Eigen::RowVectorXd& squares, double sigma) {
    SkinWeights weights = rig.weights;
    WeightMixer mixer;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        const auto share = static_cast<float>(sigma * sigma / (sigma * sigma + squares[vertex]));
        float given_up = 0;
        for (const auto& [bone, weight] : rig.weights[vertex]) {
            const float own = is_shared[bone] ? share * weight : 0;
            mixer.add(bone, weight - own);
            given_up += own;
        }
        mixer.add(other[vertex], given_up);
        mixer.pour(weights, vertex);
    }
    return weights;
}

} // namespace

Rig with_earned_weights(Rig learned, const Rig& shaped, const ExampleSet& examples, bool keeps_bind) {
    // Until the check warns of it, the examples' fit is worth more than mending.
    if (std::ranges::count(check_rig(learned).findings, WarningKind::TornSkin, &Warning::kind) == 0)
        return learned;
    std::vector<int> own_index;
    std::vector<bool> is_shared(learned.skeleton.size());
    for (const Bone& bone : shaped.skeleton)
        is_shared.at(own_index.emplace_back(find_role(learned.skeleton, bone.role))) = true;
    const SkinWeights other = shaped.weights.renumbered(own_index);
    const Eigen::RowVectorXd squares = squared_gaps(learned, other);
    for (const double noise : earning_tuning.noises) {
        Rig mended = learned;
        mended.weights = drawn_back(learned, other, is_shared, squares, noise * diagonal(learned.mesh.positions));
        if (check_rig(mended).torn_percent > earning_tuning.fairly_torn)
            continue;
        for (Bone& bone : mended.skeleton)
            bone.locks = {.joint = true, .weights = true, .structure = true, .name = true};
        return refine_rig(mended, examples,
                          {.bones = mended.bone_count(),
                           .influences = mended.weights.limit(),
                           .rest = keeps_bind ? std::optional(mended.mesh) : std::nullopt});
    }
    return learned; // It tears for another reason.
}

} // namespace marrow
