#include "core/transfer/transfer.h"

#include "core/anatomy/bone_axes.h"
#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/mesh/query/inside.h"
#include "core/rig/edit/inheritance.h"
#include "core/transfer/auto_landmarks.h"
#include "core/transfer/retarget.h"
#include "core/transfer/rig_mapping.h"

#include <algorithm>

namespace marrow {
namespace {

/// Distortion and handedness are as in functional_map.h.
struct SurfaceTransferTuning {
    double fair_confidence = 0.5;      ///< Below this, the result comes with a doubt.
    double mirror_distortion = 0.9;    ///< A mirrored map needs under this part of the other's; a tie is no sign.
    double connected_gap = 0.05;       ///< Of a bone's length. A child this near its tail is connected, and stays so.
    double hopeless_distortion = 0.95; ///< No confidence is left here, near the 1 of a meaningless map,
    double distortion_range = 0.35;    ///< and it is full this far below.
    double sure_handedness = 0.8;      ///< Even a right map flips some small triangles.
    double mirrored_handedness = -0.3; ///< Below this, a map is a mirror image and not just a poor one.
    double cloud_confidence = 0.4;     ///< Just under fair: without faces or landmarks, left and right are a guess.
};

constexpr SurfaceTransferTuning surface_transfer_tuning;

/// Landmarks that the artist placed may describe a mirror image, and then it is followed, so that it can be noticed.
Eigen::MatrixXd first_map(const SpectralShape& from, const SpectralShape& to, std::span<const Landmark> pairs,
                          bool may_mirror) {
    std::array<FunctionalMap, 2> maps;
    parallel_for(may_mirror ? 2 : 1, 1, [&](int i) {
        maps[i] =
            zoom_out(from, to, map_from_descriptors(from, to, pairs, i == 0 ? 1 : -1), 2 * first_map_size, zoom_step);
    });
    return maps[may_mirror && distortion(maps[1]) < surface_transfer_tuning.mirror_distortion * distortion(maps[0]) ? 1
                                                                                                                    : 0]
        .matrix;
}

Skeleton place_skeleton(const Skeleton& source, const Points& joints, std::span<const Quat> stances, double scale) {
    Skeleton skeleton = source;
    for (int index = 0; index < count_of(skeleton); ++index) {
        Bone& bone = skeleton[index];
        bone.joint = joints.col(index);
        bone.axes = (stances[index] * bone.axes).normalized();
        bone.length *= scale;
        bone.locks = {.name = true};
        if (bone.parent >= 0 && (source[bone.parent].tail() - source[index].joint).norm() <
                                    surface_transfer_tuning.connected_gap * source[bone.parent].length)
            aim_bone(skeleton[bone.parent], bone.joint);
    }
    return skeleton;
}

void set_confidence(TransferResult& result, double map_distortion, double map_handedness, double margin, bool is_cloud,
                    bool was_guided) {
    const double fit = std::clamp((surface_transfer_tuning.hopeless_distortion - map_distortion) /
                                      surface_transfer_tuning.distortion_range,
                                  0.0, 1.0);
    const double sides = is_cloud ? (was_guided ? 1 : surface_transfer_tuning.cloud_confidence)
                                  : std::clamp(map_handedness / surface_transfer_tuning.sure_handedness, 0.0, 1.0);
    result.confidence = std::min({fit, sides, margin});
    if (result.confidence >= surface_transfer_tuning.fair_confidence)
        return;
    if (was_guided && map_handedness < 0)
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
    MARROW_ASSERT(source_ != nullptr);
    const CancellationScope scope(monitor);
    report_stage(monitor, "Finding the shapes' vibrations", 0);
    parallel_for_inputs(2, [&](int side) {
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
    report_stage(monitor, "Finding landmarks", 0.5);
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
    report_stage(monitor, is_guided ? "Matching the shapes" : "Finding landmarks", 0.5);
    if (!is_guided)
        landmarks = find_landmarks(*from_, *to_);
    FunctionalMap map =
        zoom_out(*from_, *to_, first_map(*from_, *to_, landmarks.pairs, is_guided), basis_size, zoom_step);
    const double map_distortion = distortion(map);
    // Tightening only rotates the surface, so it would hide a mirror image.
    const double first_handedness = handedness(*from_, *to_, map);
    tighten(*from_, *to_, is_guided ? landmarks.pairs : std::vector<Landmark>(), map, 4);

    report_stage(monitor, "Carrying the rig over", 0.85);
    const RigMapping mapping(*source_, *from_, *to_, map);
    const Points joints = mapping.joints(options.pointwise);
    const std::vector<Quat> stances = mapping.stances(joints);
    const std::vector<int> origins = mapping.origins();
    const double scale = to_->to_mesh(0, 0) / from_->to_mesh(0, 0);
    TransferResult result{{target_, place_skeleton(source_->skeleton, moved_inside(joints, target_), stances, scale),
                           mapping.weights(source_->weights, origins)},
                          is_guided ? options.landmarks : to_vertices(landmarks.pairs),
                          Points::Zero(3, target_.vertex_count()),
                          0,
                          {}};
    result.rig.skinning = source_->skinning;
    if (source_->swing_twist)
        result.rig.swing_twist = std::make_shared<const SwingTwistWeights>(SwingTwistWeights{
            mapping.weights(source_->swing_weights(), origins), mapping.weights(source_->twist_weights(), origins)});
    result.rig.clips = retarget_clips(*source_, result.rig.skeleton, stances, scale);
    match_morph_keys(result.rig.clips, *source_->mesh.morphs, *target_.morphs);
    for (int vertex = 0; vertex < target_.vertex_count(); ++vertex) {
        const auto& [nodes, shares] = to_->vertex_blends[vertex];
        for (int k = 0; k < count_of(nodes); ++k)
            result.origins.col(vertex) +=
                shares[k] * (from_->to_mesh * Vec3(from_->nodes.positions.col(origins[nodes[k]])));
    }
    set_confidence(result, map_distortion,
                   first_handedness < surface_transfer_tuning.mirrored_handedness ? first_handedness
                                                                                  : handedness(*from_, *to_, map),
                   landmarks.margin, to_->triangles.empty() || from_->triangles.empty(), is_guided);
    return result;
}

} // namespace marrow
