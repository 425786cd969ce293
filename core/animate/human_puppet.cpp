#include "core/animate/human_puppet.h"

#include "core/anatomy/role_names.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/rotation.h"

namespace marrow {
namespace {

Skeleton make_usual_person() {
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
    Skeleton skeleton = standard_skeleton(body);
    constexpr double phalanx = 0.03;
    constexpr double finger_width = 0.02;
    for (const Side side : both_sides) {
        for (int finger = 1; finger < count_of(finger_parts); ++finger) { // The thumb stays as it was modelled.
            const Vec3 step = sign_of(side) * phalanx * Vec3::UnitX();
            const Vec3 knuckle =
                body.at(BodyJoint::Hand, side) + 3 * step + (2.5 - finger) * finger_width * Vec3::UnitZ();
            add_chain(skeleton, find_role(skeleton, {BodyPart::Hand, side}), finger_parts[finger], side,
                      std::array<Vec3, 4>{knuckle, knuckle + step, knuckle + 2 * step, knuckle + 3 * step});
        }
    }
    name_by_roles(skeleton, Naming::Marrow);
    pair_bones_by_role(skeleton);
    return skeleton;
}

const Skeleton& usual_person() {
    static const Skeleton skeleton = make_usual_person();
    return skeleton;
}

int bone_with(const Role& role) {
    return find_role(usual_person(), role);
}

} // namespace

HumanPuppet::HumanPuppet() : pose(usual_person(), 0) {}

void HumanPuppet::turn(const Role& role, const Vec3& angles) {
    pose.rotate_branch(bone_with(role), from_rotation_vector(one_degree * angles));
}

void HumanPuppet::set(const Role& role, const Vec3& angles) {
    const int bone = bone_with(role);
    pose.rotate_branch(bone, from_rotation_vector(one_degree * angles) * pose.rotations[bone].conjugate());
}

void HumanPuppet::bend_spine(const Vec3& angles) {
    const int count = count_of(segments_of(usual_person(), {BodyPart::Spine}));
    for (int segment = 0; segment < count; ++segment)
        turn({BodyPart::Spine, Side::Centre, segment}, angles / count);
}

void HumanPuppet::look(const Vec3& angles) {
    const Quat chest = pose.rotations[bone_with({BodyPart::Neck})];
    set({BodyPart::Neck}, rotation_vector(chest.slerp(0.5, from_rotation_vector(one_degree * angles))) / one_degree);
    set({BodyPart::Head}, angles);
}

void HumanPuppet::hang_arm(Side side, const ArmPose& arm) {
    using enum BodyPart;
    const Quat chest = pose.rotations[bone_with({Shoulder, side})];
    const Vec3 lowers = chest * Vec3(0, 0, -sign_of(side));
    for (int finger = 1; finger < count_of(finger_parts); ++finger) {
        constexpr double cascade = 0.2; // A relaxed hand curls more toward its little finger.
        for (int segment = 2; segment >= 0; --segment)
            turn({finger_parts[finger], side, segment}, arm.fingers * (1 + cascade * (finger - 2)) * lowers);
    }
    // The collar bone drops with a hanging arm, and rises with a raised one.
    const double shrug = 5 - std::max(0.0, arm.abduction - ArmPose().abduction) / 6;
    turn({Hand, side}, arm.wrist * lowers);
    turn({Forearm, side}, chest * Vec3(0, -arm.elbow * sign_of(side), 0));
    turn({UpperArm, side}, (90 - shrug - arm.abduction) * lowers);
    turn({Shoulder, side}, shrug * lowers);
    turn({UpperArm, side}, chest * Vec3(-arm.swing, 0, 0));
}

void HumanPuppet::place_foot(Side side, const Vec3& offset, double roll, double toes_follow, double yaw) {
    using enum BodyPart;
    constexpr double splay = 5;
    constexpr double heel = 0.04; // Behind the ankle.
    const Vec3 ankle = usual_person()[bone_with({Foot, side})].joint;
    const Vec3 pivot = roll > 0 ? usual_person()[bone_with({Toes, side})].joint : Vec3(ankle.x(), 0, ankle.z() - heel);
    const Quat heading(Eigen::AngleAxisd(one_degree * yaw, Vec3::UnitY()));
    const auto tilted = [&](double pitch) -> Vec3 {
        return rotation_vector(heading * from_rotation_vector(one_degree * Vec3(pitch, splay * sign_of(side), 0))) /
               one_degree;
    };
    set({Foot, side}, tilted(roll));
    set({Toes, side}, tilted(roll > 0 ? toes_follow * roll : roll));
    const Vec3 goal = offset + pivot + Eigen::AngleAxisd(one_degree * roll, Vec3::UnitX()) * (ankle - pivot);
    pose.solve_two_bone_ik(bone_with({Thigh, side}), bone_with({Shin, side}), bone_with({Foot, side}), heading * goal,
                           heading * Vec3::UnitZ());
}

MotionSource record_person(const std::string& name, double seconds,
                           const std::function<void(HumanPuppet&, double)>& at_phase) {
    return {name, usual_person(), {record_clip(name, seconds, [&](double phase) {
                HumanPuppet puppet;
                at_phase(puppet, phase);
                return puppet.pose.pose();
            })}};
}

} // namespace marrow
