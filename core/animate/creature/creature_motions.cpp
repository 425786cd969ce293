#include "core/animate/creature/creature_motions.h"

#include "core/base/assertion.h"

#include <algorithm>

namespace marrow {
namespace {

/// Strides and duty factors are typical of the animals in Alexander 2003, "Principles of Animal Locomotion".
/// A bird keeps each foot down for longer than a person does (Gatesy and Biewener 1991).
const std::vector<Gait>& gaits_on(std::size_t legs) {
    static const std::vector<Gait> of_two{{"walk", 1.1, 0.95, 0.68, 0.13, 0, 0, {}},
                                          {"run", 0.68, 2, 0.32, 0.24, 0.04, -0.04, {}}};
    static const std::vector<Gait> of_many{{"walk", 1.15, 0.9, 0.62, 0.13, 0, 0, {}},
                                           {"run", 0.62, 1.35, 0.45, 0.16, 0.01, -0.012, {}}};
    return legs == 4 ? find_plan(BodyKind::Quadruped)->gaits : legs < 4 ? of_two : of_many;
}

std::size_t walking_legs(const CreaturePlan& plan) {
    return std::ranges::count_if(plan.limbs_of(LimbKind::Leg),
                                 [](const CreatureLimb& leg) { return leg.bones.size() > 1; });
}

/// As a crocodile is, or a newt: its legs hardly count beside its body.
bool is_low_slung(const CreaturePlan& plan, const Skeleton& skeleton) {
    constexpr double longest_leg = 0.22; // Of the way from its snout to the tip of its tail. A dachshund's has more.
    const auto length_of = [&](std::span<const int> bones) {
        double length = 0;
        for (const int bone : bones)
            length += skeleton[bone].length;
        return length;
    };
    const double body = length_of(plan.forward_bones()) + length_of(plan.tail());
    return std::ranges::all_of(plan.limbs_of(LimbKind::Leg),
                               [&](const CreatureLimb& leg) { return length_of(leg.bones) < longest_leg * body; });
}

} // namespace

std::vector<std::string> creature_motions(const CreaturePlan& plan, const Skeleton& skeleton) {
    const std::size_t legs = walking_legs(plan);
    constexpr int fewest_to_wind = 4; // Bones along the body.
    const bool winds = count_of(plan.forward_bones()) + count_of(plan.tail()) >= fewest_to_wind;
    const bool paddles = plan.has(LimbKind::Tail) || plan.has(LimbKind::Wing) || plan.has(LimbKind::Tentacle);
    std::vector<std::string> names;
    const auto offer = [&](const std::string& name, bool is_possible) {
        if (is_possible && std::ranges::count(names, name) == 0)
            names.emplace_back(name);
    };
    for (const Gait& gait : gaits_on(legs))
        offer(gait.name, legs > 1);
    offer("fly", plan.has(LimbKind::Wing));
    offer("swim", plan.has(LimbKind::Fin));
    offer("slither", legs < 2 && winds);
    offer("swim", legs < 2 && (winds || paddles));
    offer("swim", plan.has(LimbKind::Tail) && is_low_slung(plan, skeleton));
    offer("idle", true);
    return names;
}

Clip creature_motion(const Creature& creature, const std::string& name, const MotionStyle& style) {
    if (name == "idle")
        return idling(creature, style);
    if (name == "fly")
        return flying(creature, style);
    if (name == "swim")
        return swimming(creature, style);
    if (name == "slither")
        return slithering(creature, style);
    const std::vector<Gait>& gaits = gaits_on(walking_legs(creature.plan));
    const auto gait = std::ranges::find(gaits, name, &Gait::name);
    MARROW_ASSERT(gait != gaits.end());
    return stepping(creature, *gait, style);
}

} // namespace marrow
