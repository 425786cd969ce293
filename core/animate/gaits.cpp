#include "core/animate/gaits.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/animate/world_pose.h"
#include "core/base/assertion.h"
#include "core/base/rotation.h"

#include <functional>
#include <numbers>

namespace marrow {
namespace {

using enum BodyPart;

constexpr double cycle = 2 * std::numbers::pi;
constexpr double degree = cycle / 360;
constexpr double frame_rate = 30;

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
    const double swing = std::max(0.0, (phase - gait.duty_factor) / (1 - gait.duty_factor));
    // It is highest early in the swing, while the knee folds.
    return {{0, gait.lift * std::sin(cycle / 2 * std::pow(swing, 0.75)),
             gait.stride * (gait.duty_factor / 2 - phase + ease(swing))},
            std::min(1.0, phase / gait.duty_factor),
            swing};
}

/// Where a limb that bears on the ground is in its cycle.
Step step_of(const BodyPlan& plan, const PlanChain& limb, const Gait& gait, double phase) {
    const auto legs_before = std::ranges::count_if(plan.limbs(), [&](const PlanChain& other) {
        return other.ground_joint && other.first_joint < limb.first_joint;
    });
    return step_at(gait, phase - gait.footfalls.at(legs_before));
}

/// Null if the motion is a gesture.
const Gait* find_gait(const BodyPlan& plan, const std::string& name) {
    const auto found = std::ranges::find(plan.gaits, name, &Gait::name);
    MARROW_ASSERT(found != plan.gaits.end() || std::ranges::count(plan.gestures, name) > 0);
    return found == plan.gaits.end() ? nullptr : &*found;
}

/// Poses a standard skeleton by its roles. Angles are in degrees, about the world's axes.
class Puppet {
public:
    explicit Puppet(const Skeleton& skeleton) : pose(skeleton, 0), skeleton_(skeleton) {}

    int bone(const Role& role) const { return find_role(skeleton_, role); }
    Vec3 rest(const Role& role) const { return skeleton_[bone(role)].joint; }

    /// @param angles pitch forward, yaw to the left, and roll to the right.
    void turn(const Role& role, const Vec3& angles) {
        pose.rotate_branch(find_role(skeleton_, role), from_rotation_vector(degree * angles));
    }

    void set(const Role& role, const Vec3& angles) {
        const int index = find_role(skeleton_, role);
        pose.rotate_branch(index, from_rotation_vector(degree * angles) * pose.rotations[index].conjugate());
    }

    void bend_spine(const Vec3& angles) {
        const int count = count_of(segments_of(skeleton_, {Spine}));
        for (int segment = 0; segment < count; ++segment)
            turn({Spine, Side::Centre, segment}, angles / count);
    }

    /// Two-bone inverse kinematics, which brings the limb's wrist or ankle to `goal`.
    void reach(const PlanChain& limb, const Vec3& goal) {
        pose.solve_two_bone_ik(bone(limb.role(limb_top)), bone(limb.role(limb_hinge)), bone(limb.role(limb_end)), goal,
                               limb.knee_points);
    }

    /// From a T-pose: the arm comes down to `abduction` from the body, swings forward and bends at the elbow.
    void hang_arm(const PlanChain& arm, double abduction, double swing, double elbow) {
        const Quat chest = pose.rotations[bone(arm.girdle_role())];
        const double outward = sign_of(arm.side);
        turn(arm.role(limb_end), chest * Vec3(0, 0, -8 * outward));
        turn(arm.role(limb_hinge), chest * Vec3(0, -elbow * outward, 0));
        turn(arm.role(limb_top), chest * Vec3(0, 0, (abduction - 85) * outward));
        turn(arm.girdle_role(), chest * Vec3(0, 0, -5 * outward));
        turn(arm.role(limb_top), chest * Vec3(-swing, 0, 0));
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
void place_foot(Puppet& puppet, const PlanChain& leg, const Vec3& offset, double roll, double toes_follow) {
    const Role foot = leg.role(limb_end);
    const Role toes = leg.role(limb_end + 1);
    const Vec3 ankle = puppet.rest(foot);
    const Vec3 pivot = roll > 0 ? puppet.rest(toes) : Vec3(ankle.x(), 0, ankle.z() - 0.04);
    constexpr double splay = 5;
    puppet.set(foot, {roll, splay * sign_of(leg.side), 0});
    puppet.set(toes, {roll > 0 ? toes_follow * roll : roll, splay * sign_of(leg.side), 0});
    puppet.reach(leg, offset + pivot + Eigen::AngleAxisd(degree * roll, Vec3::UnitX()) * (ankle - pivot));
}

void human_stride(Puppet& puppet, const BodyPlan& plan, const Gait& gait, double phase) {
    const double effort = gait.duty_factor < 0.5 ? 1 : 0;
    const double midstance = phase - gait.duty_factor / 2;
    const double left_ahead = wave(phase + 0.27 + 0.08 * effort);
    const Vec3 travel(0, 0, human_leg * gait.stride * phase);
    puppet.pose.translation = travel + human_leg * Vec3((0.022 - 0.012 * effort) * wave(midstance + 0.25),
                                                        gait.bounce * wave(2 * midstance + 0.25) - gait.crouch, 0);
    puppet.turn({Hips}, {2 + 6 * effort, -(5 + 3 * effort) * left_ahead, 3 * wave(midstance + 0.35)});
    puppet.bend_spine({1 + 5 * effort + wave(2 * phase), (10 + 10 * effort) * left_ahead, -4 * wave(midstance + 0.35)});
    puppet.set({Head}, {1 + 3 * effort, left_ahead, 0});
    for (const PlanChain& limb : plan.limbs()) {
        if (!limb.ground_joint) {
            const double ahead = -sign_of(limb.side) * left_ahead;
            puppet.hang_arm(limb, 11 + 3 * effort, (17 + 19 * effort) * ahead - 3 - 12 * effort,
                            20 + 65 * effort + 11 * ahead);
            continue;
        }
        const Step step = step_of(plan, limb, gait, phase);
        const double landing = -16 + 10 * effort;
        const double leaving = 48;
        const double roll = step.swing > 0 ? std::lerp(leaving, landing, ease(step.swing * 1.1)) +
                                                 35 * effort * wave(step.swing / 2) * (1 - step.swing)
                                           : landing * (1 - ease(step.stance / 0.2)) +
                                                 leaving * std::pow(std::max(0.0, step.stance - 0.5) / 0.5, 2);
        const Vec3 track(-0.02 * sign_of(limb.side), 0, -0.03 - 0.08 * effort);
        place_foot(puppet, limb, travel + track + human_leg * step.offset, roll, ease(3 * step.swing));
    }
}

void human_idle(Puppet& puppet, const BodyPlan& plan, double phase, double waving) {
    const double breath = wave(2 * phase);
    puppet.pose.translation = {0.015 * wave(phase), -0.008 + 0.002 * breath, 0};
    puppet.turn({Hips}, {0, 1.5 * wave(phase + 0.2), 1.5 * wave(phase)});
    puppet.bend_spine({-1.2 * breath, 0, -2.5 * wave(phase) - 4 * waving});
    puppet.set({Head}, {breath, 7 * wave(phase + 0.1) * (1 - waving), 4 * waving});
    for (const PlanChain& limb : plan.limbs()) {
        const double raised = limb.side == Side::Right ? waving : 0;
        if (limb.ground_joint)
            place_foot(puppet, limb, {0.02 * sign_of(limb.side), 0, 0}, 0, 0);
        else
            puppet.hang_arm(limb, 11 + breath + 59 * raised, wave(phase + 0.3) - 2 + 80 * raised,
                            14 + raised * (76 + 22 * wave(6 * phase)));
    }
}

/// @param moved where the planted joint goes, from where it rests.
void place_paw(Puppet& puppet, const PlanChain& limb, const Step& step, const Vec3& moved) {
    const Role end = limb.role(limb_end);
    const Role planted = limb.role(*limb.ground_joint);
    const double fold = wave(step.swing / 2);
    if (limb.girdle)
        puppet.turn(limb.girdle_role(), {-30 * step.offset.z(), 0, 0});
    if (planted == end) {
        puppet.set(end, {70 * fold * (1 - 0.6 * step.swing), 0, 0});
        puppet.reach(limb, puppet.rest(end) + moved);
        return;
    }
    // A digitigrade leg stands on its toes, and its cannon bone swings about them.
    const Quat cannon(Eigen::AngleAxisd(-0.9 * step.offset.z() - 0.25 * fold, Vec3::UnitX()));
    puppet.set(end, rotation_vector(cannon) / degree);
    puppet.set(planted, {55 * fold, 0, 0});
    puppet.reach(limb, puppet.rest(planted) + moved + cannon * (puppet.rest(end) - puppet.rest(planted)));
}

} // namespace

MotionSource human_motion(const std::string& name) {
    const BodyJoints body = usual_human();
    const Skeleton skeleton = standard_skeleton(body);
    if (const Gait* gait = find_gait(body.plan(), name))
        return record(name, skeleton, 2 * gait->seconds,
                      [&](Puppet& puppet, double phase) { human_stride(puppet, body.plan(), *gait, 2 * phase); });
    return record(name, skeleton, name == "wave" ? 3 : 6, [&](Puppet& puppet, double phase) {
        human_idle(puppet, body.plan(), phase, name == "wave" ? ease(5 * phase) * ease(5 * (1 - phase)) : 0);
    });
}

MotionSource animal_motion(const std::string& name, const BodyJoints& body) {
    const BodyPlan& plan = body.plan();
    const PlanChain& hind = plan.hind_limb();
    const double leg = (body.at(hind, limb_top) - body.at(hind, hind.joint_count() - 1)).y();
    const Gait* gait = find_gait(plan, name);
    const auto place_paws = [&](Puppet& puppet, const Vec3& travel, double phase) {
        for (const PlanChain& limb : plan.limbs()) {
            if (!limb.ground_joint)
                continue;
            const Step step = gait != nullptr ? step_of(plan, limb, *gait, phase) : Step{Vec3::Zero(), 0, 0};
            place_paw(puppet, limb, step, travel + leg * step.offset);
        }
    };
    if (gait == nullptr)
        return record(name, standard_skeleton(body), 6, [&](Puppet& puppet, double phase) {
            puppet.pose.translation =
                leg * Vec3(0.008 * wave(phase), -0.012 + 0.004 * wave(3 * phase), 0.008 * wave(phase + 0.3));
            puppet.turn({Neck}, {3 * wave(2 * phase), 10 * wave(phase), 0});
            puppet.turn({Head}, {-3 * wave(2 * phase - 0.1), 9 * wave(phase + 0.05), 0});
            place_paws(puppet, Vec3::Zero(), phase);
        });
    return record(name, standard_skeleton(body), 2 * gait->seconds, [&](Puppet& puppet, double half) {
        const double phase = 2 * half;
        const Vec3 travel(0, 0, leg * gait->stride * phase);
        puppet.pose.translation =
            travel +
            leg * Vec3(0.01 * wave(phase), gait->bounce * wave(2 * phase - gait->duty_factor + 0.25) - gait->crouch, 0);
        puppet.turn({Hips}, {0, -3 * wave(phase + 0.25), 2 * wave(phase)});
        puppet.bend_spine({0, 5 * wave(phase + 0.25), -3 * wave(phase)});
        puppet.turn({Neck}, {5 + 3 * wave(2 * phase - 0.4), 0, 0});
        puppet.set({Head}, {2 + 1.5 * wave(2 * phase - 0.55), 0, 0});
        place_paws(puppet, travel, phase);
    });
}

} // namespace marrow
