#include "core/predict/creature/predict_creature.h"

#include "core/anatomy/role_names.h"
#include "core/predict/creature/creature_skeleton.h"
#include "core/predict/creature/traced_creature.h"
#include "core/predict/diffusion_weights.h"
#include "core/predict/volume.h"

#include <algorithm>

namespace marrow {
namespace {

/// The network's probability of a joint, as a part of its highest. The root lets a lesser peak count too.
std::function<double(const Vec3&)> joint_likelihood(const Network& network, const Mesh& welded, double detail) {
    const Volume volume = make_volume(welded.positions, welded.triangles());
    Field joints = network.infer(volume.grid, volume.channels, detail).joints;
    for (int cell = 0; cell < volume.grid.count(); ++cell)
        joints[cell] *= volume.distance[cell] < 1 ? 1 : 0; // Its word on the open air is worth nothing.
    joints = blurred(volume.grid, std::move(joints), 1);
    const double highest = std::ranges::max(joints) + 1e-9;
    return [grid = volume.grid, joints = std::move(joints), highest](const Vec3& place) {
        return std::sqrt(sample(grid, joints, place) / highest);
    };
}

} // namespace

PredictedCreature predict_creature(const Mesh& mesh, const std::string& subject, const BodyNetwork& body_network,
                                   const Network* joint_network, const CreatureOptions& options, Monitor* monitor) {
    const CancellationScope scope(monitor);
    require_inside(mesh, subject);
    report_stage(monitor, "Tracing the limbs", 0.2);
    JointChoice choice{options.detail, options.bones};
    const auto look_for_joints = [&](const Mesh& welded) {
        if (joint_network != nullptr)
            choice.likelihood = joint_likelihood(*joint_network, welded, options.detail);
    };
    const TracedCreature traced(mesh, body_network, {.up = options.up, .front = options.front}, look_for_joints);
    const CreatureView& view = traced.view;
    report_stage(monitor, "Placing joints", 0.5);
    Rig rig{transformed(mesh, view.to_body()), creature_skeleton(traced.figure, traced.parts, choice), {}};
    name_by_roles(rig.skeleton, Naming::Marrow);
    name_extra_bones(rig.skeleton, Naming::Marrow);

    report_stage(monitor, "Spreading weights through the body", 0.6);
    rig.weights = diffuse_weights(rig.mesh, rig.skeleton, options.influences);
    return {transformed(std::move(rig), Transform(Eigen::Translation3d(-view.to_body().translation()))),
            Quat(view.to_body().linear()), view.confidence()};
}

} // namespace marrow
