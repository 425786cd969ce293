#include "core/animate/gaits.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/animate/world_pose.h"
#include "core/base/rotation.h"

#include <functional>
#include <numbers>

namespace marrow {
namespace {

using enum BodyPart;

constexpr double cycle = 2 * std::numbers::pi;
constexpr double degree = cycle / 360;
constexpr double frame_rate = 30;

/// Lengths are in legs.
struct Gait {
    double seconds; ///< For a stride: one step of each foot.
    double stride;
    double duty;   ///< The part of it for which a foot is on the ground.
    double lift;   ///< Of a swinging foot.
    double crouch; ///< Of the hips, on average.
    double bounce; ///< Of the hips, up at mid-stance; negative where they sink there, as in a run.
};

constexpr Gait human_walk{1.1, 1.42, 0.61, 0.075, 0.035, 0.02};
constexpr Gait human_run{0.7, 2.5, 0.34, 0.34, 0.075, -0.04};
constexpr Gait animal_walk{1.1, 1.15, 0.66, 0.11, 0.035, 0.008};
constexpr Gait animal_trot{0.66, 1.55, 0.44, 0.17, 0.035, -0.025};

double wave(double phase) {
    return std::sin(cycle * phase);
}

double ease(double t) {
    t = std::clamp(t, 0.0, 1.0);
    return t * t * (3 - 2 * t);
}

double sign_of(Side side) {
    return side == Side::Left ? 1 : -1;
}

/// A foot in its cycle, which starts as it lands.
struct Step {
    Vec3 offset;   ///< From where it stands at rest, relative to the body, in legs.
    double stance; ///< How much of its time on the ground has passed; 1 in the air.
    double swing;  ///< The same for its time in the air; 0 on the ground.
};

Step step_at(const Gait& gait, double phase) {
    phase -= std::floor(phase);
    const double swing = std::max(0.0, (phase - gait.duty) / (1 - gait.duty));
    // It is highest early in the swing, while the knee folds.
    return {{0, gait.lift * std::sin(cycle / 2 * std::pow(swing, 0.75)),
             gait.stride * (gait.duty / 2 - phase + ease(swing))},
            std::min(1.0, phase / gait.duty),
            swing};
}

/// Poses a standard skeleton by its roles. Angles are in degrees, about the world's axes.
class Puppet {
public:
    explicit Puppet(const Skeleton& skeleton) : pose(skeleton, 0), skeleton_(skeleton) {}

    int bone(BodyPart part, Side side = Side::Centre, int segment = 0) const {
        return find_role(skeleton_, {part, side, segment});
    }
    Vec3 rest(BodyPart part, Side side) const { return skeleton_[bone(part, side)].joint; }

    /// @param angles pitch forward, yaw to the left, and roll to the right.
    void turn(const Role& role, const Vec3& angles) {
        pose.turn_branch(find_role(skeleton_, role), from_rotation_vector(degree * angles));
    }

    void set(const Role& role, const Vec3& angles) {
        const int index = find_role(skeleton_, role);
        pose.turn_branch(index, from_rotation_vector(degree * angles) * pose.turns[index].conjugate());
    }

    void bend_spine(const Vec3& angles) {
        for (int segment = 0; segment < 3; ++segment)
            turn({Spine, Side::Centre, segment}, angles / 3);
    }

    /// From a T-pose: the arm comes down to `spread` from the body, swings forward and bends at the elbow.
    void hang_arm(Side side, double spread, double swing, double elbow) {
        const Quat chest = pose.turns[bone(Shoulder, side)];
        const auto in_chest = [&](BodyPart part, const Vec3& angles) { turn({part, side}, chest * angles); };
        in_chest(Hand, {0, 0, -8 * sign_of(side)});
        in_chest(Forearm, {0, -elbow * sign_of(side), 0});
        in_chest(UpperArm, {0, 0, (spread - 85) * sign_of(side)});
        in_chest(Shoulder, {0, 0, -5 * sign_of(side)});
        in_chest(UpperArm, {-swing, 0, 0});
    }

    WorldPose pose;

private:
    const Skeleton& skeleton_;
};

MotionSource record(const std::string& name, Skeleton skeleton, double seconds,
                    const std::function<void(Puppet&, double)>& at_phase) {
    Clip clip{name};
    const auto frames = static_cast<int>(std::round(seconds * frame_rate));
    for (int frame = 0; frame <= frames; ++frame) {
        Puppet puppet(skeleton);
        at_phase(puppet, static_cast<double>(frame) / frames);
        clip.keys.push_back({frame / frame_rate, puppet.pose.pose()});
    }
    return {name, std::move(skeleton), {std::move(clip)}};
}

constexpr double human_leg = 0.84;

BodyJoints usual_human() {
    BodyJoints body;
    const std::array<Vec3, trunk_joint_count + side_joint_count> places{{{0, 0.98, 0},
                                                                         {0, 1.23, 0},
                                                                         {0, 1.48, 0},
                                                                         {0, 1.58, 0.02},
                                                                         {0, 1.76, 0.02}, // The trunk,
                                                                         {0.18, 1.42, 0},
                                                                         {0.46, 1.42, 0},
                                                                         {0.72, 1.42, 0},
                                                                         {0.9, 1.42, 0}, // the left arm,
                                                                         {0.09, 0.92, 0},
                                                                         {0.09, 0.5, 0.01},
                                                                         {0.09, 0.08, 0},
                                                                         {0.09, 0.02, 0.14},
                                                                         {0.09, 0.01, 0.2}}}; // and the left leg.
    for (int joint = 0; joint < count_of(places); ++joint) {
        body.places.col(twin_joint(joint)) = places[joint].cwiseProduct(Vec3(-1, 1, 1));
        body.places.col(joint) = places[joint];
    }
    return body;
}

/// @param roll the heel rises about the ball if it is positive, and otherwise the toes about the heel.
void place_foot(Puppet& puppet, Side side, const Vec3& offset, double roll, double toes_follow) {
    const Vec3 ankle = puppet.rest(Foot, side);
    const Vec3 pivot = roll > 0 ? puppet.rest(Toes, side) : Vec3(ankle.x(), 0, ankle.z() - 0.04);
    constexpr double splay = 5;
    puppet.set({Foot, side}, {roll, splay * sign_of(side), 0});
    puppet.set({Toes, side}, {roll > 0 ? toes_follow * roll : roll, splay * sign_of(side), 0});
    puppet.pose.reach(puppet.bone(Thigh, side), puppet.bone(Shin, side), puppet.bone(Foot, side),
                      offset + pivot + Eigen::AngleAxisd(degree * roll, Vec3::UnitX()) * (ankle - pivot),
                      Vec3::UnitZ());
}

void human_stride(Puppet& puppet, const Gait& gait, double phase) {
    const double effort = gait.duty < 0.5 ? 1 : 0;
    const double midstance = phase - gait.duty / 2;
    const double left_ahead = wave(phase + 0.27 + 0.08 * effort);
    const Vec3 travel(0, 0, human_leg * gait.stride * phase);
    puppet.pose.shift = travel + human_leg * Vec3((0.022 - 0.012 * effort) * wave(midstance + 0.25),
                                                  gait.bounce * wave(2 * midstance + 0.25) - gait.crouch, 0);
    puppet.turn({Hips}, {2 + 6 * effort, -(5 + 3 * effort) * left_ahead, 3 * wave(midstance + 0.35)});
    puppet.bend_spine({1 + 5 * effort + wave(2 * phase), (10 + 10 * effort) * left_ahead, -4 * wave(midstance + 0.35)});
    puppet.set({Head}, {1 + 3 * effort, left_ahead, 0});
    for (const Side side : both_sides) {
        const double ahead = -sign_of(side) * left_ahead;
        puppet.hang_arm(side, 11 + 3 * effort, (17 + 19 * effort) * ahead - 3 - 12 * effort,
                        20 + 65 * effort + 11 * ahead);
        const Step step = step_at(gait, phase + (side == Side::Left ? 0 : 0.5));
        const double landing = -16 + 10 * effort;
        const double leaving = 48;
        const double roll = step.swing > 0 ? std::lerp(leaving, landing, ease(step.swing * 1.1)) +
                                                 35 * effort * wave(step.swing / 2) * (1 - step.swing)
                                           : landing * (1 - ease(step.stance / 0.2)) +
                                                 leaving * std::pow(std::max(0.0, step.stance - 0.5) / 0.5, 2);
        const Vec3 track(-0.02 * sign_of(side), 0, -0.03 - 0.08 * effort);
        place_foot(puppet, side, travel + track + human_leg * step.offset, roll, ease(3 * step.swing));
    }
}

void human_idle(Puppet& puppet, double phase, double waving) {
    const double breath = wave(2 * phase);
    puppet.pose.shift = {0.015 * wave(phase), -0.008 + 0.002 * breath, 0};
    puppet.turn({Hips}, {0, 1.5 * wave(phase + 0.2), 1.5 * wave(phase)});
    puppet.bend_spine({-1.2 * breath, 0, -2.5 * wave(phase) - 4 * waving});
    puppet.set({Head}, {breath, 7 * wave(phase + 0.1) * (1 - waving), 4 * waving});
    for (const Side side : both_sides) {
        const double raised = side == Side::Right ? waving : 0;
        puppet.hang_arm(side, 11 + breath + 59 * raised, wave(phase + 0.3) - 2 + 80 * raised,
                        14 + raised * (76 + 22 * wave(6 * phase)));
        place_foot(puppet, side, {0.02 * sign_of(side), 0, 0}, 0, 0);
    }
}

/// Where in the stride each of an animal's feet lands, in the order of `both_sides`.
struct Footfalls {
    std::array<double, 2> hind;
    std::array<double, 2> front;
};

void place_paws(Puppet& puppet, double leg, const Vec3& travel,
                const std::function<Step(bool is_front, int side)>& step_of) {
    for (const int i : {0, 1}) {
        const Side side = both_sides[i];
        const Step hind = step_of(false, i);
        const double fold = wave(hind.swing / 2);
        const Quat cannon(Eigen::AngleAxisd(-0.9 * hind.offset.z() - 0.25 * fold, Vec3::UnitX()));
        puppet.set({Foot, side}, rotation_vector(cannon) / degree);
        puppet.set({Toes, side}, {55 * fold, 0, 0});
        puppet.pose.reach(puppet.bone(Thigh, side), puppet.bone(Shin, side), puppet.bone(Foot, side),
                          travel + puppet.rest(Toes, side) + leg * hind.offset +
                              cannon * (puppet.rest(Foot, side) - puppet.rest(Toes, side)),
                          Vec3::UnitZ());

        const Step front = step_of(true, i);
        const int arm = puppet.bone(UpperArm, side);
        const int forearm = puppet.bone(Forearm, side);
        const int paw = puppet.bone(Paw, side);
        puppet.turn({Shoulder, side}, {-30 * front.offset.z(), 0, 0});
        puppet.set({Paw, side}, {70 * wave(front.swing / 2) * (1 - 0.6 * front.swing), 0, 0});
        puppet.pose.reach(arm, forearm, paw, travel + puppet.rest(Paw, side) + leg * front.offset, -Vec3::UnitZ());
    }
}

} // namespace

MotionSource human_motion(const std::string& name) {
    const Skeleton skeleton = standard_skeleton(usual_human());
    if (name == "walk" || name == "run") {
        const Gait& gait = name == "walk" ? human_walk : human_run;
        return record(name, skeleton, 2 * gait.seconds,
                      [&](Puppet& puppet, double phase) { human_stride(puppet, gait, 2 * phase); });
    }
    return record(name, skeleton, name == "wave" ? 3 : 6, [&](Puppet& puppet, double phase) {
        human_idle(puppet, phase, name == "wave" ? ease(5 * phase) * ease(5 * (1 - phase)) : 0);
    });
}

MotionSource animal_motion(const std::string& name, const BodyJoints& body) {
    const double leg = (body.at(BodyJoint::Thigh, Side::Left) - body.at(BodyJoint::ToeTip, Side::Left)).y();
    if (name == "idle")
        return record(name, standard_skeleton(body), 6, [&](Puppet& puppet, double phase) {
            puppet.pose.shift =
                leg * Vec3(0.008 * wave(phase), -0.012 + 0.004 * wave(3 * phase), 0.008 * wave(phase + 0.3));
            puppet.turn({Neck}, {3 * wave(2 * phase), 10 * wave(phase), 0});
            puppet.turn({Head}, {-3 * wave(2 * phase - 0.1), 9 * wave(phase + 0.05), 0});
            place_paws(puppet, leg, Vec3::Zero(), [](bool, int) { return Step{Vec3::Zero(), 0, 0}; });
        });
    const Gait& gait = name == "walk" ? animal_walk : animal_trot;
    // A walk goes hind, front, hind, front on one side and then the other; a trot by diagonal pairs.
    const Footfalls lands = name == "walk" ? Footfalls{{0, 0.5}, {0.23, 0.73}} : Footfalls{{0, 0.5}, {0.5, 0}};
    return record(name, standard_skeleton(body), 2 * gait.seconds, [&](Puppet& puppet, double half) {
        const double phase = 2 * half;
        const Vec3 travel(0, 0, leg * gait.stride * phase);
        puppet.pose.shift =
            travel + leg * Vec3(0.01 * wave(phase), gait.bounce * wave(2 * phase - gait.duty + 0.25) - gait.crouch, 0);
        puppet.turn({Hips}, {0, -3 * wave(phase + 0.25), 2 * wave(phase)});
        puppet.bend_spine({0, 5 * wave(phase + 0.25), -3 * wave(phase)});
        puppet.turn({Neck}, {5 + 3 * wave(2 * phase - 0.4), 0, 0});
        puppet.set({Head}, {2 + 1.5 * wave(2 * phase - 0.55), 0, 0});
        place_paws(puppet, leg, travel, [&](bool is_front, int side) {
            return step_at(gait, phase - (is_front ? lands.front : lands.hind)[side]);
        });
    });
}

} // namespace marrow
