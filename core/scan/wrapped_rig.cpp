#include "core/scan/wrapped_rig.h"

#include "core/base/parallel.h"
#include "core/fit/pose/fit_poses.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

/// The poses with the jaw and the eyes at rest. A wrap closes the lips as the base has them, so a jaw that turned to
/// suit another chin would leave them apart in the bind shape.
std::vector<Pose> fit_with_still_face(Rig rig, std::span<const Points* const> targets) {
    std::vector<int> carriers = all_indices(rig.bone_count());
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const int parent = rig.skeleton[bone].parent;
        if (parent >= 0 && (group_of(rig.skeleton[bone].role.part) == PartGroup::Face || carriers[parent] != parent))
            carriers[bone] = carriers[parent];
    }
    rig.weights = rig.weights.renumbered(carriers);
    std::vector<Pose> poses = fit_poses(rig, targets);
    for (Pose& pose : poses) {
        for (int bone = 0; bone < rig.bone_count(); ++bone) {
            if (carriers[bone] != bone)
                pose[bone] = {};
        }
    }
    return poses;
}

} // namespace

Rig fitted_to_wraps(Rig rig, const ExampleSet& wraps) {
    // A sharp bend squashes the skin. Undoing all of that would put a bulge into the bind shape.
    constexpr double damping = 0.1;
    std::vector<const Points*> targets;
    for (const Example& wrap : wraps)
        targets.push_back(wrap.positions.get());
    Clip clip{examples_clip};
    std::vector<std::vector<Transform>> transforms;
    for (Pose& pose : fit_with_still_face(rig, targets)) {
        transforms.push_back(skinning_transforms(rig.skeleton, pose));
        clip.append(std::move(pose));
    }
    // With each vertex's blended transform A x + t, its wrapped place y and its confidence c, it moves by
    //     (damping I + Σ c Aᵀ A)⁻¹ Σ c Aᵀ (y - A x - t)
    Points bind = rig.mesh.positions;
    parallel_for(count_of(bind), 1024, [&](int vertex) {
        Mat3 stiffness = damping * Mat3::Identity();
        Vec3 pull = Vec3::Zero();
        for (int wrap = 0; wrap < wraps.size(); ++wrap) {
            const Transform move = blend(rig.weights[vertex], transforms[wrap]);
            const double confidence = wraps[wrap].confidence ? (*wraps[wrap].confidence)[vertex] : 1;
            stiffness += confidence * move.linear().transpose() * move.linear();
            pull +=
                confidence * move.linear().transpose() * (targets[wrap]->col(vertex) - move * Vec3(bind.col(vertex)));
        }
        bind.col(vertex) += stiffness.inverse() * pull;
    });
    rig.mesh = reposed(rig.mesh, std::move(bind));
    rig.set_clip(std::move(clip));
    return rig;
}

} // namespace marrow
