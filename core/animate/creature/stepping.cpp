#include "core/animate/creature/creature_leg.h"
#include "core/animate/creature/creature_motions.h"
#include "core/base/smoothstep.h"

#include <algorithm>
#include <utility>

/// Walking, running and standing, on any number of legs.
namespace marrow {
namespace {

/// Lengths are in legs, and angles in degrees.
struct SteppingTuning {
    double usual_leg = 0.85;    ///< In metres. The gaits' times are for such a leg, and grow with its square root,
    double quickest = 0.65;     ///< though to no less than this part of them,
    double slowest = 1.45;      ///< and no more than this.
    double least_lift = 0.025;  ///< Of the body's size, so that a short leg's step can be seen.
    double straightest = 0.995; ///< Of a leg's reach. Beyond it the knee would snap.
    double sprawled_reach = 0.95;
    double most_lead = 0.15; ///< How far before or behind its hip a foot under the body stands.
    double most_sinking = 0.3;
    double heel_lift = 22;
    double swing_curl = 28;
    double girdle_swing = 32; ///< For each leg that the foot is ahead. A shoulder blade adds much to a front leg.
    double wave_lag = 0.17;   ///< In cycles, from each pair of a centipede's legs to the next.
    int samples = 48;         ///< Of a cycle, at which the body's height is found.
    int strides = 2;
};

constexpr SteppingTuning stepping_tuning;

/// Up to eight legs take turns in two sets, as a tripod does. Along more of them runs a wave, from the back.
double footfall_of(int pair, int pairs, double side) {
    return (side > 0 ? 0 : 0.5) + (pairs > 4 ? stepping_tuning.wave_lag : 0.5) * (pairs - 1 - pair);
}

/// Where a foot stands in the middle of its stance: on the ground, and so near that both ends of it are in reach.
Vec3 neutral_spot(const CreatureLeg& leg, double ground, double half_step) {
    constexpr int tries = 20;
    constexpr double nearest = 0.35; // Of the way out from under the hip.
    const Vec3 under(leg.hip.x(), ground, leg.hip.z());
    const Vec3 out = (leg.contact - leg.hip).cwiseProduct(Vec3(1, 0, 1));
    const auto is_in_reach = [&](const Vec3& spot) {
        return (leg.footing(leg.hip, spot, 0).ankle - leg.hip).norm() < stepping_tuning.sprawled_reach * leg.reach;
    };
    Vec3 spot = under + out;
    if (const double lead = stepping_tuning.most_lead * leg.length; leg.sprawl == 0)
        spot.z() = under.z() + std::clamp(out.z(), -lead, lead);
    // Under the body a leg cannot come nearer, so there the body sinks instead.
    for (int tried = 1; tried <= tries && leg.sprawl > 0.2; ++tried) {
        if (is_in_reach(spot + half_step * Vec3::UnitZ()) && is_in_reach(spot - half_step * Vec3::UnitZ()))
            break;
        spot = under + std::lerp(1.0, nearest, static_cast<double>(tried) / tries) * out;
    }
    return spot;
}

class Stepper {
public:
    Stepper(const Creature& creature, Gait gait, const MotionStyle& style)
        : creature_(creature), plan_(creature.plan), legs_(legs_of(creature)), gait_(std::move(gait)) {
        leg_ = legs_.empty() ? creature.size : std::ranges::min(legs_, {}, &CreatureLeg::length).length;
        for (const CreatureLeg& leg : legs_)
            sprawl_ += leg.sprawl / count_of(legs_);
        // Legs that lie side by side would cross with a full stride.
        gait_.stride *= style.stride * (legs_.size() > 4 ? std::sqrt(3.0 / count_of(legs_)) : 1);
        gait_.lift = std::max(gait_.lift, stepping_tuning.least_lift * creature.size / leg_);
        gait_.seconds *=
            std::clamp(std::sqrt(leg_ / stepping_tuning.usual_leg), stepping_tuning.quickest, stepping_tuning.slowest) /
            style.speed;
        const std::vector<double> planned = std::exchange(gait_.footfalls, {});
        for (const CreatureLeg& leg : legs_) {
            const auto on_side = [&](const CreatureLeg& other) { return other.side == leg.side; };
            const auto pair = static_cast<int>(std::ranges::count_if(std::span(legs_).first(spots_.size()), on_side));
            const auto pairs = static_cast<int>(std::ranges::count_if(legs_, on_side));
            gait_.footfalls.push_back(count_of(planned) == 2 * pairs ? planned[(leg.side > 0 ? 0 : pairs) + pair]
                                                                     : footfall_of(pair, pairs, leg.side));
            spots_.push_back(neutral_spot(leg, creature.ground, leg_ * gait_.stride * gait_.duty_factor / 2));
            hind_ = std::min(hind_, leg.hip.z());
            fore_ = std::max(fore_, leg.hip.z());
        }
        find_sinking();
    }

    Clip clip() const {
        return record_clip(gait_.name, stepping_tuning.strides * gait_.seconds, [&](double part) {
            const double phase = stepping_tuning.strides * part;
            CreaturePuppet puppet = carried(phase, sinking_at(phase));
            for (int leg = 0; leg < count_of(legs_); ++leg)
                legs_[leg].stand(puppet, footing_of(puppet, leg, phase));
            return puppet.pose.pose();
        });
    }

private:
    bool has_two_ends() const { return legs_.size() > 3 && fore_ - hind_ > leg_ / 3; }

    /// All but the legs. @param sinking of its hind end and its front end.
    CreaturePuppet carried(double phase, const Vec2& sinking) const {
        CreaturePuppet puppet(creature_);
        const bool is_biped = legs_.size() < 3;
        const bool gallops = gait_.name == "run" && legs_.size() == 4;
        const double midstance = phase - gait_.duty_factor / 2;
        const double bounce = gait_.bounce * (gallops ? wave_at(midstance + 0.2) : wave_at(2 * midstance + 0.25));
        const double pitch = has_two_ends() ? (sinking[1] - sinking[0]) / (fore_ - hind_) : 0;
        const double shift = gallops ? 0 : (is_biped ? 0.03 : 0.01) * wave_at(midstance + 0.25);
        puppet.pose.translation = leg_ * Vec3(shift, bounce - gait_.crouch, gait_.stride * phase);
        puppet.pose.translation.y() -= sinking[0] + pitch * (creature_.bone(plan_.trunk[0]).joint.z() - hind_);
        const std::span<const int> spine = std::span(plan_.trunk).subspan(1);
        // The hips turn toward the leg that reaches forward, and the chest against them. A lizard's do so most.
        const double winding = gallops ? 0 : (legs_.size() > 4 ? 1.5 : 3.5 + 7 * sprawl_) * wave_at(phase + 0.25);
        const double arch = gallops ? 5 * wave_at(phase + 0.3) : 0;
        puppet.turn(plan_.trunk[0],
                    {pitch / one_degree - arch, -winding, (is_biped ? 3 : 1.2) * wave_at(midstance + 0.3)});
        puppet.bend(spine, {2 * arch, 2 * winding, 0});
        puppet.steady_head(0.75);
        const std::vector<int> forward = plan_.forward_bones();
        puppet.sway(std::span(forward).subspan(plan_.trunk.size()), {4, 0, 0}, (gallops ? 1 : 2) * phase - 0.2, 0.15);
        puppet.sway_loose_parts(phase + 0.25, 0.7);
        for (const CreatureLimb& arm : plan_.limbs_of(LimbKind::Arm))
            puppet.sway(arm.bones, {14 * creature_.side_of(arm), 0, 0}, phase + 0.25, 0.12);
        for (const CreatureLimb& wing : plan_.limbs_of(LimbKind::Wing))
            puppet.sway(wing.bones, {0, 0, 6 * creature_.side_of(wing)}, 2 * phase, 0.25);
        for (int leg = 0; leg < count_of(legs_); ++leg) {
            const int girdle = creature_.bone(legs_[leg].upper).parent;
            if (girdle >= 0 && creature_.bone(girdle).role.part == BodyPart::Shoulder)
                puppet.turn(girdle, {-stepping_tuning.girdle_swing * step_of(leg, phase).offset.z(), 0, 0});
        }
        return puppet;
    }

    FootStep step_of(int leg, double phase) const { return step_at(gait_, phase - gait_.footfalls[leg]); }

    CreatureLeg::Footing footing_of(const CreaturePuppet& puppet, int leg, double phase) const {
        const FootStep step = step_of(leg, phase);
        constexpr double heel_off = 0.65; // Of the stance.
        const double curl = step.swing > 0 ? stepping_tuning.heel_lift * (1 - smoothstep(step.swing)) +
                                                 stepping_tuning.swing_curl * wave_at(step.swing / 2) * (1 - step.swing)
                                           : stepping_tuning.heel_lift *
                                                 std::pow(std::max(0.0, step.stance - heel_off) / (1 - heel_off), 2);
        return legs_[leg].footing(puppet.pose.joint(legs_[leg].upper),
                                  spots_[leg] + leg_ * (step.offset + gait_.stride * phase * Vec3::UnitZ()), curl);
    }

    int end_of(const CreatureLeg& leg) const { return has_two_ends() && 2 * leg.hip.z() > hind_ + fore_ ? 1 : 0; }

    /// How far each end rises once a leg that was modelled reaching out is brought under it.
    Vec2 standing_rise() const {
        Vec2 rise = Vec2::Zero();
        for (int index = 0; index < count_of(legs_); ++index) {
            const CreatureLeg& leg = legs_[index];
            const Vec3 span = leg.hip - spots_[index];
            const double height =
                std::sqrt(std::max(0.0, leg.length * leg.length - span.x() * span.x() - span.z() * span.z()));
            rise[end_of(leg)] = std::max(rise[end_of(leg)], leg.sprawl == 0 ? height - span.y() : 0);
        }
        return rise;
    }

    /// The body vaults over its legs: each end is as high as its planted feet allow, and no lower.
    void find_sinking() {
        const int samples = stepping_tuning.samples;
        const Vec2 rise = standing_rise();
        std::vector<Vec2> needed(samples, Vec2::Zero());
        for (int sample = 0; sample < samples; ++sample) {
            const double phase = static_cast<double>(sample) / samples;
            const CreaturePuppet puppet = carried(phase, -rise);
            for (int index = 0; index < count_of(legs_); ++index) {
                const CreatureLeg& leg = legs_[index];
                const Vec3 span = puppet.pose.joint(leg.upper) - footing_of(puppet, index, phase).ankle;
                const double reach =
                    std::max(stepping_tuning.straightest * leg.reach, (leg.ankle_place - leg.hip).norm());
                const double across = std::hypot(span.x(), span.z());
                double& end = needed[sample][end_of(leg)];
                if (step_of(index, phase).swing == 0 && across < reach)
                    end = std::clamp(span.y() - std::sqrt(reach * reach - across * across), end,
                                     stepping_tuning.most_sinking * leg_);
            }
        }
        // The smooth curve above them: the most within a window, and then the mean within the same.
        constexpr int window = 3;
        const auto filtered = [&](const std::vector<Vec2>& values, bool takes_most) {
            std::vector<Vec2> result(samples, Vec2::Zero());
            for (int sample = 0; sample < samples; ++sample) {
                for (int offset = -window; offset <= window; ++offset) {
                    const Vec2& value = values[(sample + offset + samples) % samples];
                    result[sample] = takes_most ? Vec2(result[sample].cwiseMax(value))
                                                : Vec2(result[sample] + value / (2 * window + 1));
                }
            }
            return result;
        };
        sinkings_ = filtered(filtered(needed, true), false);
        for (Vec2& sinking : sinkings_)
            sinking -= rise;
    }

    Vec2 sinking_at(double phase) const {
        const double place = phase * stepping_tuning.samples;
        const int before = static_cast<int>(place);
        return (before + 1 - place) * sinkings_[before % stepping_tuning.samples] +
               (place - before) * sinkings_[(before + 1) % stepping_tuning.samples];
    }

    const Creature& creature_;
    const CreaturePlan& plan_;
    std::vector<CreatureLeg> legs_;
    Gait gait_;
    double leg_ = 1; ///< The length of the shortest, which limits the stride.
    double sprawl_ = 0;
    double hind_ = std::numeric_limits<double>::max(); ///< Where the last hips and the first are, along the body.
    double fore_ = std::numeric_limits<double>::lowest();
    std::vector<Vec3> spots_;
    std::vector<Vec2> sinkings_;
};

} // namespace

Clip stepping(const Creature& creature, const Gait& gait, const MotionStyle& style) {
    return Stepper(creature, gait, style).clip();
}

Clip idling(const Creature& creature, const MotionStyle& style) {
    constexpr double seconds = 6;
    constexpr int breaths = 3;
    const CreaturePlan& plan = creature.plan;
    const std::vector<CreatureLeg> legs = legs_of(creature);
    const double scale = style.stride * (legs.empty() ? creature.size / 2 : legs[0].length);
    return record_clip("idle", seconds / style.speed, [&](double phase) {
        CreaturePuppet puppet(creature);
        const double breath = wave_at(breaths * phase);
        puppet.pose.translation =
            scale * Vec3(0.02 * wave_at(phase), 0.005 * (breath - 1), 0.012 * wave_at(phase + 0.3));
        puppet.turn(plan.trunk[0], {0.5 * breath, 1.5 * wave_at(phase + 0.2), -1.2 * wave_at(phase)});
        puppet.bend(std::span(plan.trunk).subspan(1), {-1.5 * breath, -2 * wave_at(phase + 0.1), 0});
        // It looks one way, stays, and looks the other: a sine with its third harmonic has flat tops.
        const double look = wave_at(phase) + wave_at(3 * phase) / 5;
        puppet.bend(plan.neck, {3 * wave_at(2 * phase), 14 * look, 0});
        if (plan.head >= 0)
            puppet.turn(plan.head, {-3 * wave_at(2 * phase - 0.1), 9 * look, 3 * wave_at(phase + 0.1)});
        puppet.sway_loose_parts(2 * phase, 0.7 * style.stride);
        for (const LimbKind kind : {LimbKind::Arm, LimbKind::Wing, LimbKind::Fin}) {
            for (const CreatureLimb& limb : plan.limbs_of(kind))
                puppet.sway(limb.bones, {0, 0, 7 * creature.side_of(limb)}, breaths * phase, 0.2);
        }
        for (const CreatureLeg& leg : legs)
            leg.stand(puppet, leg.footing(puppet.pose.joint(leg.upper), leg.contact, 0));
        return puppet.pose.pose();
    });
}

} // namespace marrow
