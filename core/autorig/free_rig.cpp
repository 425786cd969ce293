#include "core/autorig/free_rig.h"

#include "core/anatomy/creature/creature_roles.h"
#include "core/autorig/body_choice.h"
#include "core/learn/learn.h"
#include "core/predict/creature/creature_view.h"
#include "core/predict/creature/predict_creature.h"
#include "core/predict/diffusion_weights.h"

namespace marrow {
namespace {

void name_and_doubt(FreeRig& free, const RiggingOptions& options) {
    name_by_roles(free.rig.skeleton, options.naming);
    name_extra_bones(free.rig.skeleton, options.naming);
    constexpr double sure_enough = 0.8;
    if (free.heading_confidence < sure_enough)
        free.doubts.push_back({.kind = WarningKind::Body,
                               .cause = "Marrow took " + direction_name(free.turn.conjugate() * Vec3::UnitY()) +
                                        " for its up and " + direction_name(free.turn.conjugate() * Vec3::UnitZ()) +
                                        " for its front, but is unsure of that.",
                               .remedy = "If it lies on its side or faces away, choose its up or its front.",
                               .flag = "--up, --front"});
}

/// For each bone, the mean over some of the skin that it moves most.
std::vector<Votes> votes_of_bones(const Rig& rig, const Mesh& shape, const CreatureView& view) {
    constexpr int samples = 4000;
    std::vector<Votes> votes(rig.skeleton.size());
    for (int vertex = 0; vertex < shape.vertex_count(); vertex += 1 + shape.vertex_count() / samples)
        votes[rig.weights.leading_bone(vertex)].chances +=
            view.votes_at(view.to_body() * Vec3(shape.positions.col(vertex))).chances;
    for (Votes& own : votes)
        own.chances /= std::max(1.0, own.chances.sum());
    return votes;
}

} // namespace

FreeRig predict_free_rig(const Mesh& mesh, const std::string& subject, const RiggingModels& models,
                         const RiggingOptions& options, Monitor* monitor) {
    PredictedCreature creature =
        predict_creature(without_ignored(mesh, options, subject), subject, models.body, models.free_skeleton,
                         {options.detail, options.bones, options.influences, options.up, options.front}, monitor);
    if (!options.ignored.empty()) {
        Rig& rig = creature.rig;
        rig.mesh = transformed(mesh, Transform(creature.turn));
        rig.weights = diffuse_weights(rig.mesh, rig.skeleton, options.influences);
    }
    FreeRig free{std::move(creature.rig), creature.turn, creature.heading_confidence};
    name_and_doubt(free, options);
    return free;
}

FreeRig learn_free_rig(const ExampleSet& examples, const std::optional<Mesh>& rest, const Mesh& shape,
                       const RiggingModels& models, const RiggingOptions& options, RigObserver* observer) {
    const CreatureView view(shape, models.body, {.up = options.up, .front = options.front});
    const Quat turn =
        view.is_creature() ? Quat(view.to_body().linear()) : turn_as_given({.up = options.up, .front = options.front});
    Rig rig = learn_rig(examples,
                        {.bones = options.bones,
                         .influences = options.influences,
                         .method = options.method,
                         .symmetry = options.symmetry,
                         .surface_weight = options.surface_weight,
                         .up = turn.conjugate() * Vec3::UnitY(),
                         .rest = rest},
                        observer);
    FreeRig free{transformed(std::move(rig), Transform(turn)), turn, view.confidence()};
    if (view.is_creature()) { // A flag or a hose has no limbs to name.
        assign_creature_roles(free.rig, Quat::Identity(), votes_of_bones(free.rig, shape, view));
        name_and_doubt(free, options);
    }
    return free;
}

} // namespace marrow
