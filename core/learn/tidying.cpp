#include "core/learn/tidying.h"

#include "core/learn/segment/pairing.h"
#include "core/learn/solve/idle_bones.h"
#include "core/learn/solve/optimise.h"
#include "core/mesh/query/inside.h"
#include "core/rig/weight_islands.h"

namespace marrow {
namespace {

/// The interior that holds the joints during the solve is only a union of balls, and can bulge out of a thin limb.
void bring_joints_under_skin(Model& model, const PreparedExamples& prepared) {
    const std::vector<BoneMode> modes = model.modes();
    for (int subject = 0; subject < count_of(model.bodies); ++subject) {
        Body& body = model.bodies[subject];
        if (prepared.whole.subjects[subject].interior->thickness(body.joints[0]) == 0)
            continue;
        const Points before = Points::Map(body.joints[0].data(), 3, model.bones());
        const Points after = moved_inside(before, make_mesh(to_points(body.bind), prepared.triangles));
        const auto& plane = prepared.whole.mirror_plane;
        const bool is_tied = plane && subject == 0 && prepared.whole.symmetric();
        for (int bone = 0; bone < model.bones(); ++bone) {
            const int twin = is_tied ? model.traits[bone].twin : bone;
            if (modes[bone] != BoneMode::Jointed || modes[twin] != BoneMode::Jointed ||
                after.col(bone) == before.col(bone))
                continue;
            body.joints[bone] = after.col(bone);
            if (is_tied) {
                const Vec3 image = plane->reflect(body.joints[bone]);
                body.joints[twin] = twin == bone ? Vec3((image + body.joints[bone]) / 2) : image;
            }
        }
        if (after != before)
            close_joints(body, model.parents, modes);
    }
}

/// Makes the two sides equal, then fits the bind shape to the real examples alone, as no body is quite symmetric.
void make_sides_equal(Model& model, const PreparedExamples& prepared) {
    tie_weights(model, prepared.whole);
    tie_joints(model, prepared.whole);
    Level real = prepared.whole;
    real.frozen.assign(real.size(), true);
    Model pinned = model;
    for (Model::Trait& trait : pinned.traits)
        trait.locks.joint = true;
    for (std::size_t subject = 0; subject < model.bodies.size(); ++subject)
        pinned.bodies[subject].frames = std::make_shared<const Frames>(
            model.bodies[subject].frames->first(count_of(prepared.subjects[subject].frames)));
    optimise(pinned, real, {.rounds = 6});
    model.bodies = std::move(pinned.bodies);
}

} // namespace

void tidy_model(Model& model, const PreparedExamples& prepared) {
    const Level& level = prepared.whole;
    constrain_joints(model, level);
    absorb_islands(model.weights, level.graph, model.bones(), level.frozen);
    if (level.symmetric())
        make_sides_equal(model, prepared);
    bring_joints_under_skin(model, prepared);
    employ_idle_bones(model, level);
    solve_pinned_poses(model, level, 2); // Since the joints may just have been tied or moved.
}

} // namespace marrow
