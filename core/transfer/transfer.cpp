#include "core/transfer/transfer.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/fit/closest_points.h"
#include "core/fit/dense_solver.h"
#include "core/learn/islands.h"
#include "core/mesh/inside.h"
#include "core/rig/bone_axes.h"
#include "core/transfer/auto_landmarks.h"
#include "core/transfer/regressor.h"
#include "core/transfer/retarget.h"

#include <algorithm>

namespace marrow {
namespace {

constexpr double fair_confidence = 0.5;

void report(Monitor* monitor, const std::string& stage, double fraction) {
    if (monitor != nullptr)
        monitor->report({stage, fraction});
}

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

/// Landmarks that the artist placed may describe a mirror image, and then it is followed, so that it can be noticed.
Eigen::MatrixXd first_map(const SpectralShape& from, const SpectralShape& to, std::span<const Landmark> pairs,
                          bool may_mirror) {
    std::array<FunctionalMap, 2> maps;
    parallel_for(may_mirror ? 2 : 1, 1, [&](int i) {
        maps[i] = zoom_out(from, to, map_from_descriptors(from, to, pairs, i == 0 ? 1 : -1), 2 * first_map_size, 5);
    });
    return maps[may_mirror && distortion(maps[1]) < 0.9 * distortion(maps[0]) ? 1 : 0].matrix;
}

/// One transfer, once the map is known.
class Carrier {
public:
    Carrier(const Rig& source, const SpectralShape& from, const SpectralShape& to, const FunctionalMap& map)
        : source_(source), from_(from), to_(to), map_(map), size_(static_cast<int>(map.matrix.rows())),
          weights_(node_weights(source.weights, from)),
          coefficients_(to.project(to.nodes.positions.transpose(), size_)),
          images_(synthesise(from, product(map.reverse, coefficients_))) {}

    Points joints(bool pointwise) const {
        Skeleton skeleton = source_.skeleton;
        for (Bone& bone : skeleton)
            bone.joint = from_.to_mesh.inverse() * bone.joint;
        const Eigen::MatrixXd regressor = fit_regressor(from_.nodes.positions, weights_, skeleton);
        if (pointwise)
            return to_.to_mesh * Points(product(gather(to_.nodes.positions, map_.target_of), regressor));
        const Eigen::MatrixXd spectral = transposed_product(from_.basis.vectors.leftCols(size_), regressor);
        Points joints = transposed_product(product(map_.reverse, coefficients_), spectral);
        // The basis smooths the source's own joints a little out of place. That much is put back, turned as the bone
        // is.
        const Points smoothed = transposed_product(from_.project(from_.nodes.positions.transpose(), size_), spectral);
        const std::vector<Quat> turns = stances(joints);
        for (int bone = 0; bone < count_of(skeleton); ++bone) {
            const Quat between = turns[bone].slerp(0.5, turns[std::max(skeleton[bone].parent, 0)]);
            joints.col(bone) += between * (skeleton[bone].joint - smoothed.col(bone));
        }
        return to_.to_mesh * joints;
    }

    /// The paper's low-pass nearest neighbour: both shapes' nodes, as the basis places them on the target. Where two
    /// limbs touch that is ambiguous, so the first few basis functions also have a say.
    std::vector<int> origins() const {
        const int modes = std::min(size_, first_map_size);
        constexpr double intrinsic = 0.01;
        Eigen::MatrixXd own(3 + modes, to_.node_count());
        Eigen::MatrixXd other(3 + modes, from_.node_count());
        own << synthesise(to_, coefficients_), intrinsic * to_.basis.vectors.leftCols(modes).transpose();
        other << images_,
            intrinsic *
                product(from_.basis.vectors.leftCols(size_), map_.matrix.topRows(modes).transpose()).transpose();
        return NearestColumn(other.cast<float>()).find(own.cast<float>());
    }

    /// Copied weights show steps, so they are smoothed on the nodes and then interpolated.
    SkinWeights weights(std::span<const int> origins) const {
        SkinWeights weights = weights_.gathered(origins);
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
        Level level;
        level.graph = to_.graph;
        absorb_islands(weights, level, source_.bone_count());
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

    /// How each bone is turned in the target's pose: by its skin, and then exactly toward its only child.
    std::vector<Quat> stances(const Points& joints) const {
        std::vector<RigidFit> fits(source_.skeleton.size());
        std::vector<int> counts(fits.size());
        RigidFit whole;
        for (int node = 0; node < from_.node_count(); ++node) {
            whole.add(from_.nodes.positions.col(node), images_.col(node));
            for (const auto& [bone, weight] : weights_[node]) {
                fits[bone].add(from_.nodes.positions.col(node), to_.nodes.positions.col(map_.target_of[node]),
                               weight * weight);
                counts[bone] += weight > 0.4F ? 1 : 0;
            }
        }
        const auto children = children_of(parents_of(source_.skeleton));
        std::vector<Quat> turns;
        for (int bone = 0; bone < source_.bone_count(); ++bone) {
            const int parent = source_.skeleton[bone].parent;
            const Quat inherited = parent < 0 ? Quat(whole.motion().linear()) : turns[parent];
            const bool is_seen = counts[bone] >= 8;
            Quat turn = is_seen ? Quat(fits[bone].motion().linear()) : inherited;
            if (const int child = children[bone].size() == 1 ? children[bone][0] : -1; child >= 0 && is_seen) {
                const Vec3 along = source_.skeleton[child].joint - source_.skeleton[bone].joint;
                if (along.norm() > 0.03 * from_.to_mesh(0, 0))
                    turn = turn_between(turn * along, joints.col(child) - joints.col(bone)) * turn;
            }
            turns.push_back(turn.normalized());
        }
        return turns;
    }

private:
    Points synthesise(const SpectralShape& shape, const Eigen::MatrixXd& coefficients) const {
        return product(shape.basis.vectors.leftCols(size_), coefficients).transpose();
    }

    const Rig& source_;
    const SpectralShape& from_;
    const SpectralShape& to_;
    const FunctionalMap& map_;
    int size_;
    SkinWeights weights_;          ///< On the source's nodes.
    Eigen::MatrixXd coefficients_; ///< Of the target's coordinates.
    Points images_;                ///< Where the source's nodes lie on the target, low-passed.
};

Skeleton place_skeleton(const Skeleton& source, const Points& joints, std::span<const Quat> stances, double scale) {
    Skeleton skeleton = source;
    for (int index = 0; index < count_of(skeleton); ++index) {
        Bone& bone = skeleton[index];
        bone.joint = joints.col(index);
        bone.axes = (stances[index] * bone.axes).normalized();
        bone.length *= scale;
        bone.locks = {.name = true};
        if (bone.parent >= 0 &&
            (source[bone.parent].tail() - source[index].joint).norm() < 0.05 * source[bone.parent].length)
            aim_bone(skeleton[bone.parent], bone.joint);
    }
    return skeleton;
}

void judge(TransferResult& result, double map_distortion, double hand, double margin, bool is_cloud, bool was_guided) {
    const double fit = std::clamp((0.95 - map_distortion) / 0.35, 0.0, 1.0);
    const double sides = is_cloud ? (was_guided ? 1 : 0.4) : std::clamp(hand / 0.8, 0.0, 1.0);
    result.confidence = std::min({fit, sides, margin});
    if (result.confidence >= fair_confidence)
        return;
    if (was_guided && hand < 0)
        result.doubt =
            "The landmarks make a mirror image: left and right look swapped. Check that each pair is on the same side.";
    else if (result.confidence == fit)
        result.doubt = "The two shapes match poorly. Check the result, and add landmarks where it is wrong.";
    else
        result.doubt = "Left and right, or front and back, may be swapped. Check the result, and give landmarks on the "
                       "hands, the feet, the head and the chest.";
}

} // namespace

RigTransfer::RigTransfer(std::shared_ptr<const Rig> source, Mesh target, const std::string& target_name,
                         Monitor* monitor)
    : source_(std::move(source)), target_(std::move(target)) {
    const CancellationScope scope(monitor);
    report(monitor, "Finding the shapes' vibrations", 0);
    parallel_for(2, 1, [&](int side) {
        (side == 0 ? from_ : to_) = std::make_shared<const SpectralShape>(side == 0 ? source_->mesh : target_,
                                                                          side == 0 ? "The source" : target_name);
    });
}

std::vector<Landmark> RigTransfer::to_vertices(std::vector<Landmark> nodes) const {
    for (auto& [source, target] : nodes) {
        source = from_->vertex_of(source);
        target = to_->vertex_of(target);
    }
    return nodes;
}

std::vector<Landmark> RigTransfer::suggest_landmarks(Monitor* monitor) const {
    const CancellationScope scope(monitor);
    report(monitor, "Finding landmarks", 0.5);
    return to_vertices(find_landmarks(*from_, *to_).pairs);
}

TransferResult RigTransfer::run(const TransferOptions& options, Monitor* monitor) const {
    const CancellationScope scope(monitor);
    FoundLandmarks landmarks{{}, 1};
    for (const auto& [source, target] : options.landmarks) {
        if (source < 0 || source >= source_->mesh.vertex_count() || target < 0 || target >= target_.vertex_count())
            throw InputError("Landmark " + std::to_string(landmarks.pairs.size() + 1), "its vertex is out of range",
                             "Place it again.");
        landmarks.pairs.push_back({from_->node_of(source), to_->node_of(target)});
    }
    const bool is_guided = !landmarks.pairs.empty();
    if (is_guided && count_of(landmarks.pairs) < fewest_landmarks)
        throw InputError("", "There are too few landmarks",
                         "Give at least " + std::to_string(fewest_landmarks) + " pairs, or none to have them found.");
    report(monitor, is_guided ? "Matching the shapes" : "Finding landmarks", 0.5);
    if (!is_guided)
        landmarks = find_landmarks(*from_, *to_);
    FunctionalMap map = zoom_out(*from_, *to_, first_map(*from_, *to_, landmarks.pairs, is_guided), basis_size, 5);
    const double map_distortion = distortion(map);
    // Tightening only turns the surface, so it would hide a mirror image.
    const double first_hand = handedness(*from_, *to_, map);
    tighten(*from_, *to_, is_guided ? landmarks.pairs : std::vector<Landmark>(), map, 4);

    report(monitor, "Carrying the rig over", 0.85);
    const Carrier carrier(*source_, *from_, *to_, map);
    const Points joints = carrier.joints(options.pointwise);
    const std::vector<Quat> stances = carrier.stances(joints);
    const std::vector<int> origins = carrier.origins();
    const double scale = to_->to_mesh(0, 0) / from_->to_mesh(0, 0);
    TransferResult result{{target_, place_skeleton(source_->skeleton, moved_inside(joints, target_), stances, scale),
                           carrier.weights(origins)},
                          is_guided ? options.landmarks : to_vertices(landmarks.pairs),
                          Points::Zero(3, target_.vertex_count()),
                          0,
                          {}};
    result.rig.clips = retarget_clips(*source_, result.rig.skeleton, stances, scale);
    for (int vertex = 0; vertex < target_.vertex_count(); ++vertex) {
        const auto& [nodes, shares] = to_->vertex_blends[vertex];
        for (int k = 0; k < count_of(nodes); ++k)
            result.origins.col(vertex) +=
                shares[k] * (from_->to_mesh * Vec3(from_->nodes.positions.col(origins[nodes[k]])));
    }
    judge(result, map_distortion, first_hand < -0.3 ? first_hand : handedness(*from_, *to_, map), landmarks.margin,
          to_->triangles.empty() || from_->triangles.empty(), is_guided);
    return result;
}

} // namespace marrow
