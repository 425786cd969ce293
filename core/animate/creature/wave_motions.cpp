#include "core/animate/creature/creature_motions.h"
#include "core/animate/cycles.h"
#include "core/base/rotation.h"

#include <algorithm>

/// Flying, swimming and slithering: whatever gets about by waves.
namespace marrow {
namespace {

/// Angles are in degrees, and times in seconds.
struct WingBeat {
    double seconds;
    double at_shoulder; ///< To either side.
    double along_wing;  ///< How much further the rest of the wing bends,
    double lag;         ///< and how many cycles later its tip does.
    double twist;       ///< Of the leading edge, which dips on the way down.
};

constexpr WingBeat bird_beat{0.7, 30, 38, 0.24, 9};
constexpr WingBeat insect_beat{0.33, 32, 8, 0.12, 10};
constexpr WingBeat butterfly_beat{0.6, 38, 8, 0.12, 3};
constexpr WingBeat ray_beat{1.8, 13, 42, 0.3, 7};
constexpr WingBeat fin_beat{1.2, 9, 14, 0.25, 8};

void beat(CreaturePuppet& puppet, const Creature& creature, const CreatureLimb& wing, const WingBeat& how, double phase,
          double reach) {
    const Vec3 along = (creature.bone(wing.bones.back()).tail() - creature.bone(wing.bones.front()).joint).normalized();
    const double side = creature.side_of(wing);
    // Mostly about the body's length, so that the two wings of one side stay together.
    constexpr double own_share = 0.5;
    const Vec3 raises = (side * Vec3::UnitZ() + own_share * along.cross(Vec3::UnitY())).normalized();
    constexpr double usual_rise = 8;
    constexpr double levelling = 0.4; // A wing that was modelled raised or drooping beats nearer to the level.
    const double rise = levelling * (usual_rise - std::atan2(along.y(), std::abs(along.x())) / one_degree);
    puppet.turn(wing.bones[0], (rise * std::abs(along.x()) + reach * how.at_shoulder * wave_at(phase)) * raises -
                                   reach * how.twist * wave_at(phase + 0.25) * side * along);
    puppet.sway(std::span(wing.bones).subspan(1), reach * how.along_wing * raises, phase, how.lag);
}

/// A wave that runs from the head to the tail, after the serpenoid curve of Hirose 1993. At the part s of the way,
///     angle = amplitude(s) · sin(2π (phase - waves · s))
struct BodyWave {
    Vec3 axis;
    double at_head; ///< The amplitudes, in degrees.
    double at_tail;
    double waves;
};

/// Returns the length of the body.
double undulate(CreaturePuppet& puppet, const Creature& creature, const BodyWave& wave, double phase) {
    const std::vector<int> forward = creature.plan.forward_bones();
    const std::vector<int> tail = creature.plan.tail();
    const double ahead = creature.length_of(forward);
    const double length = ahead + creature.length_of(tail);
    Vec3 drift = Vec3::Zero();
    for (const auto& [chain, way] : {std::pair(&forward, -1.0), std::pair(&tail, 1.0)}) {
        double place = ahead;
        for (const int bone : *chain) {
            const double own = creature.bone(bone).length;
            const double part = (place + way * own / 2) / length;
            const double angle =
                std::lerp(wave.at_head, wave.at_tail, part * part) * wave_at(phase - wave.waves * part);
            puppet.set(bone, from_rotation_vector(one_degree * angle * wave.axis));
            const Vec3 half = (creature.bone(bone).tail() - creature.bone(bone).joint) / 2;
            drift += own / length *
                     (puppet.pose.joint(bone) + puppet.pose.rotations[bone] * half - creature.bone(bone).joint - half);
            place += way * own;
        }
    }
    puppet.pose.translation -= drift; // The body's middle keeps to a straight line.
    return length;
}

/// Flukes are wider than they are high, and beat up and down.
bool has_flukes(const Creature& creature) {
    const std::vector<int> tail = creature.plan.tail();
    const Points skin = tail.empty() ? Points() : creature.skin_from(tail[2 * tail.size() / 3]);
    constexpr double clearly = 1.3;
    return count_of(skin) > 0 && bounds(skin).sizes().x() > clearly * bounds(skin).sizes().y();
}

} // namespace

Clip flying(const Creature& creature, const MotionStyle& style) {
    const CreaturePlan& plan = creature.plan;
    const bool is_insect = plan.limbs_of(LimbKind::Leg).size() > 4;
    // Wings that share a membrane would crumple it if each bent for itself.
    const WingBeat& how = is_insect                                  ? insect_beat
                          : plan.limbs_of(LimbKind::Wing).size() > 2 ? butterfly_beat
                                                                     : bird_beat;
    const int beats = is_insect ? 4 : 2;
    double span = 0;
    double height = 0; // No more than lets the wings clear the ground, so that it stays in view.
    for (const CreatureLimb& wing : plan.limbs_of(LimbKind::Wing)) {
        constexpr double downstroke = 0.7; // Of the wing's length.
        span = std::max(span, creature.length_of(wing.bones));
        height = std::max(height, creature.ground + downstroke * span - creature.bone(wing.bones[0]).joint.y());
    }
    return record_clip("fly", beats * how.seconds / style.speed, [&](double part) {
        const double phase = beats * part;
        const double slow = 2 * part;
        CreaturePuppet puppet(creature);
        constexpr double bob = 0.05; // It rises as the wings come down.
        puppet.pose.translation =
            Vec3(0, height + span * bob * (2 - wave_at(slow - 0.1)), 3 * span * style.stride * slow);
        puppet.turn(plan.trunk[0], {4 + 3 * wave_at(slow + 0.15), 0, 0});
        puppet.steady_head(0.9);
        puppet.sway(plan.tail(), {is_insect ? 6.0 : 20.0, 0, 0}, slow, 0.45);
        for (const LimbKind kind : {LimbKind::Leg, LimbKind::Arm}) {
            for (const CreatureLimb& limb : plan.limbs_of(kind)) {
                const double trails = kind == LimbKind::Leg && !is_insect ? 42 : 10;
                puppet.bend(limb.bones, {trails, 0, 0});
                puppet.sway(limb.bones, {10, 0, 0}, slow - 0.2, 0.2);
            }
        }
        for (const CreatureLimb& wing : plan.limbs_of(LimbKind::Wing))
            beat(puppet, creature, wing, how, phase, style.stride);
        return puppet.pose.pose();
    });
}

Clip swimming(const Creature& creature, const MotionStyle& style) {
    constexpr int strokes = 2;
    const CreaturePlan& plan = creature.plan;
    const bool flaps = plan.has(LimbKind::Wing);
    const double at_tail = style.stride * (flaps ? 12 : 32);
    const BodyWave wave{flaps || has_flukes(creature) ? Vec3::UnitX() : Vec3::UnitY(), at_tail / 7, at_tail, 0.8};
    return record_clip("swim", strokes * (flaps ? ray_beat : fin_beat).seconds / style.speed, [&](double part) {
        const double phase = strokes * part;
        CreaturePuppet puppet(creature);
        constexpr double lengths_in_stroke = 0.7; // As most fish swim (Videler 1993).
        const double length = std::max(undulate(puppet, creature, wave, phase), creature.size / 2);
        puppet.pose.translation.z() += lengths_in_stroke * style.stride * length * phase;
        for (const CreatureLimb& limb : plan.limbs) {
            if (limb.kind == LimbKind::Wing || (limb.kind == LimbKind::Fin && limb.side != Side::Centre))
                beat(puppet, creature, limb, limb.kind == LimbKind::Wing ? ray_beat : fin_beat, phase, style.stride);
            if (limb.kind == LimbKind::Tentacle) { // They open and close together.
                const Vec3 out = creature.bone(limb.bones.back()).joint - creature.bone(plan.trunk[0]).joint;
                puppet.sway(limb.bones, 55 * style.stride * out.cross(Vec3::UnitY()).normalized(), phase, 0.6);
            }
        }
        return puppet.pose.pose();
    });
}

Clip slithering(const Creature& creature, const MotionStyle& style) {
    constexpr int cycles = 2;
    constexpr double seconds = 1.6;
    constexpr double bones_in_wave = 5; // With fewer, a wave is a zigzag.
    const int bones = count_of(creature.plan.forward_bones()) + count_of(creature.plan.tail());
    const double amplitude = 38 * style.stride;
    const BodyWave wave{Vec3::UnitY(), amplitude, amplitude, std::clamp(bones / bones_in_wave, 0.8, 2.0)};
    return record_clip("slither", cycles * seconds / style.speed, [&](double part) {
        const double phase = cycles * part;
        CreaturePuppet puppet(creature);
        const double length = undulate(puppet, creature, wave, phase);
        // Each part follows the one before it, so it gains a wavelength in a cycle: length / waves · J₀(amplitude).
        const double shortening = 1 - std::pow(one_degree * amplitude, 2) / 4;
        puppet.pose.translation.z() += length / wave.waves * shortening * phase;
        if (const int head = creature.plan.head; head >= 0)
            puppet.set(head, Quat::Identity().slerp(0.3, puppet.pose.rotations[head]));
        return puppet.pose.pose();
    });
}

} // namespace marrow
