#include "core/anatomy/body_plan.h"

/// The two bodies that Marrow knows by heart. Proportions are those of the usual game skeletons.
namespace marrow {
namespace {

using enum BodyPart;

const std::vector<double> three_spine_bones{0.17, 0.42, 0.67};
const Role top_of_spine{Spine, Side::Centre, 2};

BodyPlan humanoid_plan() {
    const PlanChain trunk{.noun = "trunk",
                          .joints = {{"hips", Hips}, {"waist"}, {"neck", Neck}, {"head", Head}, {"crown"}},
                          .hinge = {.axis = Vec3::UnitX()},
                          .stance = ChainStance::Upright};
    const PlanChain arm{.kind = ChainKind::Arm,
                        .noun = "arm",
                        .parent = top_of_spine,
                        .girdle = Girdle{.along_spine = 0.9, .toward_limb = 0.25}, // Beside the top of the breastbone.
                        .joints = {{"shoulder", UpperArm, "shoulder", 0},
                                   {"elbow", Forearm, "elbow", 0.4},
                                   {"wrist", Hand, "wrist", 0.75, Extrapolation{.along = 0.9}},
                                   {"fingertips", None, "", 1, Extrapolation{.along = 0.6}, 1, "fingertips"}},
                        .hinge = {.bends_toward = Vec3::UnitZ()},
                        .stance = ChainStance::Outstretched,
                        .knee_points = -Vec3::UnitZ()};
    const PlanChain leg{.kind = ChainKind::Leg,
                        .noun = "leg",
                        .parent = {Hips},
                        .joints = {{.name = "hip", .bone = Thigh, .fine_marker = "hip"},
                                   {"knee", Shin, "knee", 0.41},
                                   {"ankle", Foot, "ankle", 0.81, Extrapolation{.along = 1}},
                                   {"toes", Toes, "", 0.94, Extrapolation{.along = 0.1, .ahead = 0.3}, 1, "toes"},
                                   {"toe tips", None, "", 1, Extrapolation{.ahead = 0.15}}},
                        .hinge = {.axis = -Vec3::UnitX()},
                        .stance = ChainStance::Plumb,
                        .ground_joint = limb_end};
    return {.name = "humanoid",
            .description = "upright trunk with two arms and two legs",
            .kind = BodyKind::Humanoid,
            .posture = Posture::Upright,
            .chains = symmetric_chains(trunk, {arm, leg}),
            .spine_starts = three_spine_bones,
            .origin = BodyJoint::Hips,
            .head_points = Vec3::UnitY(),
            .is_person = true,
            .gaits = {{"walk", 1.1, 1.42, 0.61, 0.09, 0.035, 0.02, {0, 0.5}},
                      {"run", 0.7, 2.5, 0.34, 0.34, 0.075, -0.04, {0, 0.5}}},
            .gestures = {"idle", "wave", "jump", "turn", "crouch", "sit"}};
}

BodyPlan quadruped_plan() {
    const PlanChain trunk{
        .noun = "trunk",
        .joints = {{"hips", Hips}, {"back"}, {.name = "neck", .bone = Neck, .bone_count = 2}, {"head", Head}, {"nose"}},
        .hinge = {.axis = Vec3::UnitX()}};
    const PlanChain front_leg{
        .kind = ChainKind::Arm,
        .noun = "front leg",
        .parent = top_of_spine,
        .girdle = Girdle{.along_spine = 0.85, .toward_limb = 0.5, .above_limb = 0.3}, // High on the ribs.
        .joints = {{"shoulder", UpperArm, "shoulder", 0},
                   {"front knee", Forearm, "elbow", 0.43},
                   {"front paw", Paw, "wrist", 0.82, Extrapolation{.along = 0.9}},
                   {"front toes", None, "", 1, Extrapolation{.along = 0.24}, 1, "fingertips"}},
        .hinge = {.axis = -Vec3::UnitX()},
        .ground_joint = limb_end,
        .knee_points = -Vec3::UnitZ()};
    const PlanChain hind_leg{.kind = ChainKind::Leg,
                             .noun = "hind leg",
                             .parent = {Hips},
                             .joints = {{.name = "hip", .bone = Thigh, .fine_marker = "hip"},
                                        {"knee", Shin, "knee", 0.31},
                                        {"hock", Foot, "ankle", 0.6, Extrapolation{.along = 1}},
                                        {"hind paw", Toes, "", 0.86, Extrapolation{.along = 0.6}, 1, "toes"},
                                        {"hind toes", None, "", 1, Extrapolation{.ahead = 0.15}}},
                             .hinge = {.axis = -Vec3::UnitX()},
                             .ground_joint = limb_end + 1};
    return {.name = "quadruped",
            .description = "level trunk on four legs",
            .kind = BodyKind::Quadruped,
            .posture = Posture::Level,
            .chains = symmetric_chains(trunk, {front_leg, hind_leg}),
            .spine_starts = three_spine_bones,
            // A walk goes hind, front, hind, front, on one side and then the other, and a trot by diagonal pairs. In a
            // gallop the hind legs land nearly together, and then the front ones.
            .gaits = {{"walk", 1.15, 0.9, 0.64, 0.11, 0, 0, {0.24, 0, 0.74, 0.5}},
                      {"trot", 0.62, 1.35, 0.45, 0.16, 0.01, -0.018, {0.5, 0, 0, 0.5}},
                      {"run", 0.56, 2, 0.32, 0.24, 0.04, -0.04, {0.45, 0, 0.56, 0.11}}},
            .gestures = {"idle"}};
}

} // namespace

std::span<const BodyPlan> standard_plans() {
    static const std::array plans{humanoid_plan(), quadruped_plan()};
    return plans;
}

} // namespace marrow
