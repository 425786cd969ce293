#include "core/skin/test_poses.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/anatomy/twist_bones.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"

#include <numbers>

namespace marrow {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// For a limb on the left, in the body's axes and in degrees.
struct LimbPose {
    Vec3 direction; ///< Of the upper bone.
    double hinge;   ///< The bend of the elbow or the knee.
    double end;     ///< The turn of the wrist or the ankle.
};

const LimbPose arm_raised{{0.55, 1, 0.15}, 20, 0};
const LimbPose arm_down{{0.25, -1, 0}, 90, 0};
const LimbPose arm_forward{{0.2, 0, 1}, 10, 40};
const LimbPose leg_squatting{{0.2, -0.2, 1}, 105, 20};
const LimbPose leg_ahead{{0.05, -1, 0.8}, 25, 0};
const LimbPose leg_behind{{0.3, -1, -0.5}, 10, -35};

struct BodyPose {
    const char* name;
    std::array<const LimbPose*, 2> arms; ///< Left, then right.
    std::array<const LimbPose*, 2> legs;
    Vec3 head;  ///< As a rotation vector, in degrees.
    Vec3 spine; ///< The same for all of it.
};

const std::array body_poses{
    BodyPose{"a squat with raised arms",
             {&arm_raised, &arm_raised},
             {&leg_squatting, &leg_squatting},
             {25, 0, 0},
             {20, 0, 0}},
    BodyPose{
        "a stride with the left leg", {&arm_down, &arm_forward}, {&leg_ahead, &leg_behind}, {0, 50, 0}, {0, 25, 0}},
    BodyPose{
        "a stride with the right leg", {&arm_forward, &arm_down}, {&leg_behind, &leg_ahead}, {0, -50, 0}, {0, -25, 0}}};

/// A limb that has no stance swings by this part of a person's, from wherever it is.
constexpr double animal_range = 0.5;

void pose_limb(const Skeleton& skeleton, const Skeleton& standard, const BodyJoints& body, const PlanChain& limb,
               const LimbPose& wanted, Pose& pose) {
    const auto rotate = [&](int joint, const Quat& rotation) {
        if (const int bone = find_role(skeleton, limb.role(joint)); bone >= 0)
            pose[bone].rotation = rotation;
    };
    // An artist's bone may have any axes, so the standard ones say which way a joint bends.
    const auto hinge_of = [&](int joint) -> Vec3 {
        return standard[find_role(standard, limb.role(joint))].axes * Vec3::UnitX();
    };
    const double folds = limb.knee_points.z() > 0 ? -1 : 1;
    const Vec3 upper = body.bone(limb, limb_top);
    if (limb.stance == ChainStance::AsModelled) {
        rotate(limb_top, from_rotation_vector(animal_range * std::atan2(wanted.direction.z(), -wanted.direction.y()) *
                                              hinge_of(limb_top)));
        rotate(limb_hinge, from_rotation_vector(animal_range * folds * wanted.hinge * degree * hinge_of(limb_hinge)));
    } else {
        const Vec3 direction = wanted.direction.cwiseProduct(Vec3(limb.side == Side::Left ? 1 : -1, 1, 1));
        const double bent = Quat::Identity().angularDistance(turn_between(upper, body.bone(limb, limb_hinge)));
        rotate(limb_top, turn_between(upper, body_axes(body).transpose() * direction));
        rotate(limb_hinge, from_rotation_vector(folds * (wanted.hinge * degree - bent) * hinge_of(limb_hinge)));
    }
    rotate(limb_end, from_rotation_vector(wanted.end * degree * hinge_of(limb_end)));
}

} // namespace

std::vector<TestPose> test_poses(const Skeleton& skeleton, const BodyJoints& body) {
    const Skeleton standard = standard_skeleton(body);
    const Mat3 to_world = body_axes(body).transpose();
    const double range = body.plan().has_stance() ? 1 : animal_range;
    const std::vector<int> spine = segments_of(skeleton, {BodyPart::Spine});
    std::vector<TestPose> poses;
    for (const BodyPose& wanted : body_poses) {
        Pose pose(skeleton.size());
        for (const PlanChain& limb : body.plan().limbs())
            pose_limb(skeleton, standard, body, limb,
                      *(limb.ground_joint ? wanted.legs : wanted.arms)[limb.side == Side::Left ? 0 : 1], pose);
        pose[find_role(skeleton, {BodyPart::Head})].rotation =
            from_rotation_vector(range * degree * to_world * wanted.head);
        for (const int bone : spine)
            pose[bone].rotation = from_rotation_vector(range * degree * to_world * wanted.spine / count_of(spine));
        const bool is_squat = &wanted == body_poses.data();
        poses.push_back({is_squat && !body.plan().has_stance() ? "a crouch" : wanted.name, std::move(pose)});
    }
    return poses;
}

std::vector<TestPose> test_poses(const Skeleton& skeleton) {
    constexpr double bend = 25 * degree;
    const std::vector<int> parents = parents_of(skeleton);
    std::vector<TestPose> poses;
    for (const auto& [name, axis] : {std::pair{"a bend of each joint", Vec3(1, 0, 0)},
                                     {"a bend of each joint backward", Vec3(-1, 0, 0)},
                                     {"a bend of each joint sideways", Vec3(0, 0, 1)}}) {
        Pose pose(skeleton.size());
        for (int bone = 0; bone < count_of(skeleton); ++bone) {
            // Every other joint bends back, so that a long chain does not coil up.
            const double way = path_to_root(parents, bone).size() % 2 == 0 ? 1 : -1;
            if (parents[bone] >= 0 && !skeleton[bone].shapes)
                pose[bone].rotation = from_rotation_vector(way * bend * (skeleton[bone].axes * axis));
        }
        poses.push_back({name, std::move(pose)});
    }
    return poses;
}

std::vector<TestPose> test_poses(const Rig& rig) {
    const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, rig.body);
    std::vector<TestPose> poses = body ? test_poses(rig.skeleton, *body) : test_poses(rig.skeleton);
    for (TestPose& test : poses)
        drive_twist_bones(rig, test.pose);
    return poses;
}

} // namespace marrow
