#include "core/predict/creature/predict_creature.h"

#include "core/anatomy/role_names.h"
#include "core/mesh/objects.h"
#include "core/mesh/weld.h"
#include "core/predict/creature/creature_skeleton.h"
#include "core/predict/creature/creature_view.h"
#include "core/predict/creature/curve_skeleton.h"
#include "core/predict/diffusion_weights.h"
#include "core/predict/joint_evidence.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace marrow {
namespace {

/// The network's probability of a joint, as a part of its highest.
std::function<double(const Vec3&)> joint_likelihood(const Network& network, const Mesh& welded, double detail) {
    const Volume volume = make_volume(welded.positions, welded.triangles());
    Field joints = blurred(volume.grid, infer_with_reflections(network, volume, detail).joints, 1);
    const double highest = std::ranges::max(joints) + 1e-9;
    return [grid = volume.grid, joints = std::move(joints), highest](const Vec3& place) {
        return std::sqrt(sample(grid, joints, place) / highest);
    };
}

} // namespace

PredictedCreature predict_creature(const Mesh& mesh, const std::string& subject, const BodyNetwork& body_network,
                                   const Network* joint_network, const CreatureOptions& options, Monitor* monitor) {
    const CancellationScope scope(monitor);
    const auto report = [&](const std::string& stage, double fraction) {
        if (monitor != nullptr)
            monitor->report({stage, fraction});
    };
    require_inside(mesh, subject);
    report("Tracing the limbs", 0.2);
    const CreatureView view(mesh, body_network, {.up = options.up, .front = options.front});
    if (std::getenv("LIMBS")) // DEBUG
        std::fprintf(stderr, "%s sym %d conf %.2f up %.1f %.1f %.1f front %.1f %.1f %.1f\n", subject.c_str(),
                     view.is_symmetric(), view.confidence(), view.to_body()(1, 0), view.to_body()(1, 1),
                     view.to_body()(1, 2), view.to_body()(2, 0), view.to_body()(2, 1), view.to_body()(2, 2)); // DEBUG
    const Mesh stood = transformed(mesh, view.to_body());
    const Mesh welded = weld(std::array{&stood.positions}, moving_triangles(stood)).apply(moving_part(stood));
    const StickFigure figure =
        trace_curve_skeleton(make_voxel_body(welded.positions, welded.triangles(), view.is_symmetric()),
                             [&](const Vec3& place) { return view.votes_at(place); });
    report("Placing joints", 0.4);
    JointChoice choice{options.detail, options.bones};
    if (joint_network != nullptr)
        choice.likelihood = joint_likelihood(*joint_network, welded, options.detail);
    Rig rig{stood, creature_skeleton(figure, find_figure_parts(figure), choice), {}};
    name_by_roles(rig.skeleton, Naming::Marrow);
    name_extra_bones(rig.skeleton, Naming::Marrow);

    report("Spreading weights through the body", 0.6);
    rig.weights = diffuse_weights(rig.mesh, rig.skeleton, options.influences);
    return {transformed(std::move(rig), Transform(Eigen::Translation3d(-view.to_body().translation()))),
            Quat(view.to_body().linear()), view.confidence()};
}

} // namespace marrow
