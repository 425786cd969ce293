#include "core/animate/gestures.h"

#include "core/animate/human_puppet.h"
#include "core/base/assertion.h"
#include "core/base/smoothstep.h"

#include <algorithm>

/// The numbers in each gesture are its choreography, set by eye: angles in degrees, lengths in metres, and times as
/// parts of the whole.
namespace marrow {
namespace {

/// Rises from 0 to 1 between two times.
double eased(double phase, double from, double to) {
    return smoothstep((phase - from) / (to - from));
}

/// Rises between the first two times, and falls again between the last two.
double held(double phase, double start, double risen, double leaves, double end) {
    return eased(phase, start, risen) - eased(phase, leaves, end);
}

/// What every gesture departs from.
struct Stand {
    double weight_left = 0; ///< From -1, all on the right leg, to 1.
    double breath = 0;      ///< From -1 to 1.
    Vec3 shift = Vec3::Zero();
    Vec3 hips = Vec3::Zero();
    Vec3 spine = Vec3::Zero();
    Vec3 gaze = Vec3::Zero();
    std::array<ArmPose, 2> arms{}; ///< The left, and the right.
};

/// All but the feet. The hip that bears the weight rises, and the shoulders tilt against it.
void pose_body(HumanPuppet& puppet, const Stand& stand) {
    const double lean = stand.weight_left;
    puppet.pose.translation = stand.shift + Vec3(0.042 * lean, -0.007 - 0.006 * lean * lean + 0.002 * stand.breath, 0);
    puppet.turn({BodyPart::Hips}, stand.hips + Vec3(0, -3 * lean, 4.5 * lean));
    puppet.bend_spine(stand.spine + Vec3(-2 * stand.breath, 4.5 * lean, -7 * lean));
    puppet.look(stand.gaze + Vec3(0.8 * stand.breath, 0, 1.5 * lean));
    for (const Side side : both_sides) {
        ArmPose arm = stand.arms[side == Side::Left ? 0 : 1];
        arm.abduction += 1.2 * stand.breath + 2.5 * lean * sign_of(side);
        puppet.hang_arm(side, arm);
    }
}

Vec3 stance_of(Side side) {
    return {0.025 * sign_of(side), 0, 0};
}

void stand_on_both_feet(HumanPuppet& puppet, const Stand& stand) {
    pose_body(puppet, stand);
    for (const Side side : both_sides)
        puppet.place_foot(side, stance_of(side));
}

void idle(HumanPuppet& puppet, double phase, double reach) {
    // The weight rests on one leg, crosses, and rests on the other. The arms and the head come after it.
    const auto weight_at = [&](double at) {
        return reach * (held(at, 0, 0.14, 0.38, 0.56) - held(at, 0.42, 0.6, 0.82, 0.96));
    };
    Stand stand{.weight_left = weight_at(phase), .breath = wave_at(2 * phase)};
    stand.gaze = {3 * held(phase, 0.55, 0.65, 0.75, 0.9),
                  reach * (20 * held(phase, 0.12, 0.2, 0.32, 0.42) - 14 * held(phase, 0.56, 0.66, 0.8, 0.92)), 0};
    stand.spine.y() = stand.gaze.y() / 5;
    const double trails = weight_at(phase - 0.03) - stand.weight_left;
    for (int arm = 0; arm < 2; ++arm) {
        const double side = arm == 0 ? 1 : -1;
        stand.arms[arm].swing = side * (3 * stand.weight_left + 7 * trails);
        stand.arms[arm].elbow += 5 * std::max(0.0, -side * stand.weight_left);
        stand.arms[arm].fingers += 5 * side * wave_at(phase);
    }
    stand_on_both_feet(puppet, stand);
}

void wave_hand(HumanPuppet& puppet, double phase, double reach) {
    const double raised = held(phase, 0.04, 0.24, 0.76, 0.96);
    const double leaning = held(phase, 0, 0.2, 0.8, 1);
    const double waving = reach * held(phase, 0.18, 0.3, 0.68, 0.8);
    Stand stand{.weight_left = 0.8 * leaning, .breath = wave_at(phase)};
    stand.spine = Vec3(-3, -9, -3 + 1.2 * waving * wave_at(6 * phase - 0.3)) * leaning;
    stand.gaze = Vec3(-3, -5, 6) * leaning;
    stand.arms[0].swing = -7 * leaning + 2 * waving * wave_at(6 * phase - 0.4);
    stand.arms[0].elbow += 10 * leaning;
    stand.arms[1] = {.abduction = 11 + raised * 59 + 4 * waving * wave_at(6 * phase + 0.1),
                     .swing = 80 * raised,
                     .elbow = 14 + 76 * raised + 22 * waving * wave_at(6 * phase),
                     .wrist = 8 - 14 * raised + 9 * waving * wave_at(6 * phase - 0.15),
                     .fingers = 16 - 14 * raised};
    stand_on_both_feet(puppet, stand);
}

/// Sinks by `depth` times 0.38 m, with the trunk forward over the feet.
Stand squatting(double depth) {
    Stand stand{.shift = depth * Vec3(0, -0.38, -0.13), .hips = {28 * depth, 0, 0}, .spine = {14 * depth, 0, 0}};
    stand.gaze.x() = 8 * depth;
    return stand;
}

void jump(HumanPuppet& puppet, double phase, double reach) {
    constexpr double takes_off = 0.36;
    constexpr double lands = 0.66;
    const double flight = std::clamp((phase - takes_off) / (lands - takes_off), 0.0, 1.0);
    const double arc = 4 * flight * (1 - flight);
    const double on_toes = held(phase, 0.3, takes_off + 0.02, lands - 0.04, lands + 0.04);
    Stand stand =
        squatting(0.6 * held(phase, 0.02, 0.22, 0.24, takes_off) + 0.5 * held(phase, lands - 0.01, 0.75, 0.76, 0.98));
    stand.shift.y() += 0.07 * on_toes + 0.33 * reach * arc;
    for (ArmPose& arm : stand.arms) {
        const double thrown = held(phase, 0.23, 0.4, 0.52, 0.92);
        arm.swing = -38 * held(phase, 0.02, 0.2, 0.22, 0.36) + 85 * thrown;
        arm.abduction += 12 * thrown;
        arm.elbow += 35 * held(phase, 0.27, 0.44, 0.7, 0.98);
    }
    pose_body(puppet, stand);
    for (const Side side : both_sides) // The knees come up at the top.
        puppet.place_foot(side, stance_of(side) + Vec3(0, reach * (0.33 * arc + 0.14 * arc * arc), 0), 35 * on_toes,
                          arc);
}

/// A quarter turn to the left, in two steps. The eyes lead, then the chest, then the hips.
void turn_left(HumanPuppet& puppet, double phase, double reach) {
    const double angle = 90 * reach;
    const double hips = angle * eased(phase, 0.12, 0.85);
    Stand stand{.weight_left = 0.8 * (held(phase, 0.36, 0.52, 0.8, 1) - held(phase, 0, 0.16, 0.36, 0.52))};
    stand.spine.y() = angle * eased(phase, 0.06, 0.78) - hips;
    stand.gaze.y() = angle * eased(phase, 0, 0.55) - hips;
    stand.arms[0].swing = stand.spine.y();
    stand.arms[1].swing = -stand.spine.y();
    pose_body(puppet, stand);
    puppet.turn({BodyPart::Hips}, {0, hips, 0});
    puppet.pose.translation = Eigen::AngleAxisd(one_degree * hips, Vec3::UnitY()) * puppet.pose.translation;
    for (const Side side : both_sides) {
        const double step = side == Side::Left ? eased(phase, 0.12, 0.46) : eased(phase, 0.5, 0.86);
        const double lift = wave_at(step / 2);
        puppet.place_foot(side, stance_of(side) + Vec3(0, 0.05 * lift, 0), 14 * lift, 1, angle * step);
    }
}

void crouch(HumanPuppet& puppet, double phase, double reach) {
    const double down = std::min(reach, 1.2) * held(phase, 0, 0.24, 0.76, 1);
    const double arms_down = held(phase, 0.04, 0.3, 0.74, 1);
    Stand stand = squatting(down);
    stand.breath = wave_at(2 * phase);
    stand.gaze.y() = 18 * (held(phase, 0.28, 0.38, 0.44, 0.54) - held(phase, 0.48, 0.58, 0.64, 0.74));
    for (ArmPose& arm : stand.arms)
        arm = {.abduction = 11 + 9 * arms_down, .swing = 48 * arms_down, .elbow = 14 + 45 * arms_down};
    pose_body(puppet, stand);
    for (const Side side : both_sides)
        puppet.place_foot(side, stance_of(side), 12 * down);
}

/// On a chair of the height of the knees. The trunk bows on the way down and up, to keep the weight over the feet.
void sit(HumanPuppet& puppet, double phase, double /*reach*/) {
    const double down = held(phase, 0.02, 0.26, 0.76, 0.98);
    const double bow = held(phase, 0, 0.14, 0.2, 0.34) + held(phase, 0.66, 0.8, 0.86, 1);
    const double settled = held(phase, 0.1, 0.34, 0.7, 0.96);
    Stand stand{.breath = wave_at(3 * phase),
                .shift = {0, -0.4 * std::pow(down, 1.4), -0.36 * down},
                .hips = {26 * bow - 4 * down, 0, 0},
                .spine = {12 * bow + 8 * down, 0, 0},
                .gaze = {12 * bow, 14 * held(phase, 0.38, 0.46, 0.54, 0.64), 0}};
    for (ArmPose& arm : stand.arms)
        arm = {.swing = 12 * settled + 24 * bow, .elbow = 14 + 34 * settled};
    stand_on_both_feet(puppet, stand);
}

struct Gesture {
    std::string_view name;
    double seconds;
    void (*at_phase)(HumanPuppet&, double phase, double reach);
};

constexpr std::array gestures{Gesture{"idle", 8, idle},     Gesture{"wave", 3, wave_hand},
                              Gesture{"jump", 1.7, jump},   Gesture{"turn", 1.5, turn_left},
                              Gesture{"crouch", 4, crouch}, Gesture{"sit", 6, sit}};

} // namespace

MotionSource human_gesture(const std::string& name, const MotionStyle& style) {
    const auto gesture = std::ranges::find(gestures, name, &Gesture::name);
    MARROW_ASSERT(gesture != gestures.end());
    return record_person(name, gesture->seconds / style.speed,
                         [&](HumanPuppet& puppet, double phase) { gesture->at_phase(puppet, phase, style.stride); });
}

} // namespace marrow
