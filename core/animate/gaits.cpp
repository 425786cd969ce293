#include "core/animate/gaits.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/animate/creature/creature_motions.h"
#include "core/animate/gestures.h"
#include "core/animate/human_puppet.h"
#include "core/base/smoothstep.h"

namespace marrow {
namespace {

/// Its numbers are a choreography, set by eye: angles in degrees and lengths in metres. @param reach scales the swings.
void human_stride(HumanPuppet& puppet, const Gait& gait, double phase, double reach) {
    const double effort = gait.duty_factor < 0.5 ? 1 : 0;
    const double midstance = phase - gait.duty_factor / 2;
    const auto left_ahead = [&](double lag) { return reach * wave_at(phase + 0.27 + 0.08 * effort - lag); };
    const Vec3 travel(0, 0, human_leg * reach * gait.stride * phase);
    const double height = gait.bounce * wave_at(2 * midstance + 0.25) - gait.crouch;
    puppet.pose.translation =
        travel + human_leg * Vec3((0.022 - 0.012 * effort) * wave_at(midstance + 0.25), reach * reach * height, 0);
    // The chest turns against the hips, and the head stays level above both.
    puppet.turn({BodyPart::Hips}, {2 + 6 * effort, -(6 + 3 * effort) * left_ahead(0), 3.5 * wave_at(midstance + 0.35)});
    puppet.bend_spine({1 + 5 * effort + 1.5 * wave_at(2 * phase), (12 + 10 * effort) * left_ahead(0.02),
                       -4.5 * wave_at(midstance + 0.35)});
    puppet.look({1 + 3 * effort + wave_at(2 * phase - 0.15), left_ahead(0.05), 0});
    for (const Side side : both_sides) {
        // The forearm trails the upper arm, and the hand the forearm.
        const auto ahead = [&](double lag) { return -sign_of(side) * left_ahead(lag); };
        puppet.hang_arm(side, {.abduction = 11 + 3 * effort,
                               .swing = (17 + 19 * effort) * ahead(0.02) - 3 - 12 * effort,
                               .elbow = 21 + 64 * effort + 12 * ahead(0.09),
                               .wrist = 8 + 4 * ahead(0.18),
                               .fingers = 18 + 28 * effort});
        const FootStep step = step_at(gait, phase - gait.footfalls[side == Side::Left ? 0 : 1]);
        const double landing = reach * (-16 + 10 * effort);
        const double leaving = 48 * std::min(1.0, reach);
        const double roll = step.swing > 0 ? std::lerp(leaving, landing, smoothstep(step.swing * 1.1)) +
                                                 35 * effort * wave_at(step.swing / 2) * (1 - step.swing)
                                           : landing * (1 - smoothstep(step.stance / 0.2)) +
                                                 leaving * std::pow(std::max(0.0, step.stance - 0.5) / 0.5, 2);
        const Vec3 track(-0.02 * sign_of(side), 0, -0.03 - 0.08 * effort);
        puppet.place_foot(side, travel + track + human_leg * step.offset.cwiseProduct(Vec3(1, 1, reach)), roll,
                          smoothstep(3 * step.swing));
    }
}

} // namespace

MotionSource human_motion(const std::string& name) {
    return human_motion(name, {});
}

MotionSource human_motion(const std::string& name, const MotionStyle& style) {
    const std::vector<Gait>& gaits = find_plan(BodyKind::Humanoid)->gaits;
    const auto gait = std::ranges::find(gaits, name, &Gait::name);
    if (gait == gaits.end())
        return human_gesture(name, style);
    constexpr int strides = 2;
    return record_person(name, strides * gait->seconds / style.speed, [&](HumanPuppet& puppet, double phase) {
        human_stride(puppet, *gait, strides * phase, style.stride);
    });
}

MotionSource animal_motion(const std::string& name, const BodyJoints& body) {
    const Creature creature({{}, standard_skeleton(body), {}});
    const std::vector<Gait>& gaits = body.plan().gaits;
    const auto gait = std::ranges::find(gaits, name, &Gait::name);
    return {name,
            creature.rig.skeleton,
            {gait != gaits.end() ? stepping(creature, *gait, {}) : creature_motion(creature, name, {})}};
}

} // namespace marrow
