#include "core/transfer/rig_mapping.h"

#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/numerics/dense_solver.h"
#include "core/numerics/nearest_column.h"
#include "core/rig/weight_islands.h"
#include "core/transfer/regressor.h"

#include <algorithm>

namespace marrow {
namespace {

SkinWeights node_weights(const SkinWeights& weights, const SpectralShape& shape) {
    SkinWeights result(shape.node_count(), weights.limit());
    WeightMixer mixer;
    for (int node = 0; node < shape.node_count(); ++node) {
        for (const auto& [vertex, share] : shape.node_sources[node])
            mixer.add(weights[vertex], share);
        mixer.pour(result, node);
    }
    return result;
}

} // namespace

RigMapping::RigMapping(const Rig& source, const SpectralShape& from, const SpectralShape& to, const FunctionalMap& map)
    : source_(source), from_(from), to_(to), map_(map), size_(static_cast<int>(map.matrix.rows())),
      weights_(node_weights(source.weights, from)), coefficients_(to.project(to.nodes.positions.transpose(), size_)),
      images_(synthesise(from, product(map.reverse, coefficients_))) {}

Points RigMapping::joints(bool pointwise) const {
    Skeleton skeleton = source_.skeleton;
    for (Bone& bone : skeleton)
        bone.joint = from_.to_mesh.inverse() * bone.joint;
    const Eigen::MatrixXd regressor = fit_regressor(from_.nodes.positions, weights_, skeleton);
    if (pointwise)
        return to_.to_mesh * Points(product(gather(to_.nodes.positions, map_.target_of), regressor));
    // The spectral regressor is R Φ (Musoni 2021, equation 8). It takes the target's coordinates in the source's basis.
    const Eigen::MatrixXd spectral = transposed_product(from_.basis.vectors.leftCols(size_), regressor);
    Points joints = transposed_product(product(map_.reverse, coefficients_), spectral);
    // The basis smooths the source's own joints a little out of place. That much is put back, rotated with the bone.
    const Points smoothed = transposed_product(from_.project(from_.nodes.positions.transpose(), size_), spectral);
    const std::vector<Quat> rotations = stances(joints);
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const Quat between = rotations[bone].slerp(0.5, rotations[std::max(skeleton[bone].parent, 0)]);
        joints.col(bone) += between * (skeleton[bone].joint - smoothed.col(bone));
    }
    return to_.to_mesh * joints;
}

/// The low-pass nearest neighbour of Musoni 2021, section 5.2: both shapes' nodes, as the basis places them on the
/// target. Where two limbs touch that is ambiguous, so the first few basis functions also have a say.
std::vector<int> RigMapping::origins() const {
    const int modes = std::min(size_, first_map_size);
    constexpr double spectral_weight = 0.01; // Basis functions are of size one, so this only decides near ties.
    Eigen::MatrixXd own(3 + modes, to_.node_count());
    Eigen::MatrixXd other(3 + modes, from_.node_count());
    own << synthesise(to_, coefficients_), spectral_weight * to_.basis.vectors.leftCols(modes).transpose();
    other << images_,
        spectral_weight *
            product(from_.basis.vectors.leftCols(size_), map_.matrix.topRows(modes).transpose()).transpose();
    return NearestColumn(other.cast<float>()).find(own.cast<float>());
}

/// Copied weights show steps, so they are smoothed on the nodes and then interpolated.
SkinWeights RigMapping::weights(const SkinWeights& source_weights, std::span<const int> origins) const {
    MARROW_ASSERT(count_of(origins) == to_.node_count());
    SkinWeights weights = node_weights(source_weights, from_).gathered(origins);
    WeightMixer mixer;
    for (int pass = 0; pass < 2; ++pass) {
        const SkinWeights before = weights;
        for (int node = 0; node < to_.node_count(); ++node) {
            mixer.add(before[node], 2);
            for (const int other : to_.graph[node])
                mixer.add(before[other], 1);
            mixer.pour(weights, node);
        }
    }
    absorb_islands(weights, to_.graph, source_.bone_count());
    SkinWeights result(count_of(to_.vertex_blends), weights.limit());
    parallel_chunks(result.vertex_count(), 8192, [&](Chunk chunk) {
        WeightMixer own;
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            const auto& [nodes, shares] = to_.vertex_blends[vertex];
            for (int k = 0; k < count_of(nodes); ++k)
                own.add(weights[nodes[k]], shares[k]);
            own.pour(result, vertex);
        }
    });
    return result;
}

std::vector<Quat> RigMapping::stances(const Points& joints) const {
    MARROW_ASSERT(count_of(joints) == source_.bone_count());
    constexpr float owning_weight = 0.4F;   // Under a half, since a short bone shares all of its skin.
    constexpr int fewest_nodes = 8;         // A rigid fit to fewer follows the map's noise.
    constexpr double shortest_aimed = 0.03; // In roots of the area. A shorter bone's direction is noise too.
    std::vector<RigidFit> fits(source_.skeleton.size());
    std::vector<int> counts(fits.size());
    RigidFit whole;
    for (int node = 0; node < from_.node_count(); ++node) {
        whole.add(from_.nodes.positions.col(node), images_.col(node));
        for (const auto& [bone, weight] : weights_[node]) {
            fits[bone].add(from_.nodes.positions.col(node), to_.nodes.positions.col(map_.target_of[node]),
                           weight * weight);
            counts[bone] += weight > owning_weight ? 1 : 0;
        }
    }
    const auto children = children_of(parents_of(source_.skeleton));
    std::vector<Quat> rotations;
    for (int bone = 0; bone < source_.bone_count(); ++bone) {
        const int parent = source_.skeleton[bone].parent;
        const Quat inherited = parent < 0 ? Quat(whole.motion().linear()) : rotations[parent];
        const bool has_enough_skin = counts[bone] >= fewest_nodes;
        Quat rotation = has_enough_skin ? Quat(fits[bone].motion().linear()) : inherited;
        if (const int child = children[bone].size() == 1 ? children[bone][0] : -1; child >= 0 && has_enough_skin) {
            const Vec3 along = source_.skeleton[child].joint - source_.skeleton[bone].joint;
            if (along.norm() > shortest_aimed * from_.to_mesh(0, 0))
                rotation = turn_between(rotation * along, joints.col(child) - joints.col(bone)) * rotation;
        }
        rotations.push_back(rotation.normalized());
    }
    return rotations;
}

Points RigMapping::synthesise(const SpectralShape& shape, const Eigen::MatrixXd& coefficients) const {
    return product(shape.basis.vectors.leftCols(size_), coefficients).transpose();
}

} // namespace marrow
