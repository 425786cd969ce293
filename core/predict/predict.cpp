#include "core/predict/predict.h"

#include "core/anatomy/anatomy.h"
#include "core/anatomy/bone_axes.h"
#include "core/base/parallel.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/inside.h"
#include "core/mesh/weld.h"
#include "core/predict/diffusion_weights.h"
#include "core/predict/extraction.h"

#include <algorithm>

namespace marrow {
namespace {

/// Test-time augmentation: the mean output for the shape and for its reflections across the two upright planes.
Probabilities infer_with_reflections(const Network& network, const Volume& volume, double detail) {
    const Grid& grid = volume.grid;
    constexpr int views = 4;
    constexpr float trained_distance = 2; // In cells from the shape. The network was never trained further out.
    std::vector<Probabilities> outputs(views);
    parallel_for(views, 1, [&](int view) {
        std::vector<int> reflected(grid.count());
        for (int index = 0; index < grid.count(); ++index) {
            const Cell cell = grid.cell(index);
            reflected[index] = grid.index({view % 2 == 0 ? cell.x() : grid.size.x() - 1 - cell.x(), cell.y(),
                                           view < 2 ? cell.z() : grid.size.z() - 1 - cell.z()});
        }
        const auto reflect = [&](const Field& fields) {
            Field result(fields.size());
            for (std::size_t first = 0; first < fields.size(); first += reflected.size()) {
                for (std::size_t index = 0; index < reflected.size(); ++index)
                    result[first + index] = fields[first + reflected[index]];
            }
            return result;
        };
        const Probabilities inferred = network.infer(grid, reflect(volume.channels), detail);
        outputs[view] = {grid, reflect(inferred.joints), reflect(inferred.bones)};
    });
    Probabilities mean{grid, Field(grid.count()), Field(grid.count())};
    for (const Probabilities& output : outputs) {
        for (int cell = 0; cell < grid.count(); ++cell) {
            const float weight = volume.distance[cell] < trained_distance ? 1.0F / views : 0;
            mean.joints[cell] += weight * output.joints[cell];
            mean.bones[cell] += weight * output.bones[cell];
        }
    }
    return mean;
}

void move_joints_inside(Skeleton& skeleton, const Mesh& mesh, const std::optional<Plane>& plane) {
    Points joints(3, skeleton.size());
    for (int bone = 0; bone < count_of(skeleton); ++bone)
        joints.col(bone) = skeleton[bone].joint;
    joints = moved_inside(std::move(joints), mesh);
    if (plane) {
        for (int bone = 0; bone < count_of(skeleton); ++bone) {
            if (skeleton[bone].twin < bone)
                joints.col(bone) = plane->reflect(joints.col(skeleton[bone].twin));
        }
    }
    joints = moved_inside(std::move(joints), mesh);
    for (int bone = 0; bone < count_of(skeleton); ++bone)
        skeleton[bone].joint = joints.col(bone);
}

/// Predicted joints are points of the body, so each keeps its place when the tree is hung from another.
void hang_from_pelvis(Rig& rig, const Anatomy& anatomy) {
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone].parent = anatomy.parents[bone];
    sort_bones(rig);
}

} // namespace

Prediction predict_rig(const Mesh& mesh, const std::string& subject, const Network* network,
                       const PredictOptions& options, Monitor* monitor) {
    const CancellationScope scope(monitor);
    const auto report = [&](const std::string& stage, double fraction) {
        if (monitor != nullptr)
            monitor->report({stage, fraction});
    };
    require_inside(mesh, subject);
    report("Looking inside the shape", 0);
    const Mesh welded = weld(std::array{&mesh.positions}, moving_triangles(mesh)).apply(moving_part(mesh));
    const Volume volume = make_volume(welded.positions, welded.triangles());
    report("Predicting joints and bones", 0.15);
    Probabilities probabilities =
        network != nullptr ? infer_with_reflections(*network, volume, options.detail) : medial_probabilities(volume);
    const std::optional<Plane> plane = find_volume_symmetry(welded, volume);
    if (plane)
        symmetrise(probabilities, *plane);
    Rig rig{mesh, extract_skeleton(probabilities, volume, options.detail, plane), {}};
    move_joints_inside(rig.skeleton, welded, plane);

    report("Spreading weights through the body", 0.55);
    // The first weights show the anatomy, and how far the last bone of each limb reaches.
    rig.weights = diffuse_weights(mesh, rig.skeleton, options.influences);
    const Anatomy anatomy = find_anatomy(rig, Vec3::UnitY());
    name_bones(rig, anatomy);
    hang_from_pelvis(rig, anatomy);
    orient_bones(rig);
    rig.weights = diffuse_weights(mesh, rig.skeleton, options.influences);
    name_bones(rig, find_anatomy(rig, Vec3::UnitY())); // Again, now that the last bones have all their skin.
    orient_bones(rig);
    return {std::move(rig), std::move(probabilities), plane.has_value()};
}

} // namespace marrow
