#include "core/anatomy/markers.h"
#include "core/anatomy/role_names.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/gaits.h"
#include "core/base/assertion.h"
#include "core/rig/edit/edits.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

#include <set>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// A body that no line of Marrow knows.
std::shared_ptr<const BodyPlan> insect_plan() {
    using enum BodyPart;
    const PlanChain trunk{.noun = "trunk",
                          .joints = {{"abdomen", Hips}, {"waist"}, {"neck", Neck}, {"head", Head}, {"jaws"}},
                          .hinge = {.axis = Vec3::UnitX()}};
    const auto leg = [](int pair, const std::string& word, const std::string& capitalised, const Role& parent) {
        return PlanChain{.kind = ChainKind::Leg,
                         .noun = word + " leg",
                         .pair = pair,
                         .parent = parent,
                         .joints = {{word + " hip", Thigh},
                                    {word + " knee", Shin, "knee", 0.4},
                                    {word + " ankle", Foot, "ankle", 0.85, Extrapolation{.along = 1}},
                                    {word + " claw", None, "", 1, Extrapolation{.along = 0.2}}},
                         .hinge = {.bends_toward = -Vec3::UnitY()},
                         .ground_joint = limb_end,
                         .knee_points = Vec3::UnitY(),
                         .prefix = {word + "_", capitalised, word + "_"}};
    };
    return std::make_shared<const BodyPlan>(BodyPlan{
        .name = "insect",
        .description = "level trunk on six legs",
        .chains = symmetric_chains(trunk, {leg(0, "front", "Front", {Spine, Side::Centre, 1}),
                                           leg(1, "middle", "Middle", {Spine}), leg(2, "hind", "Hind", {Hips})}),
        .spine_starts = {0.3, 0.65},
        .gaits = {{"walk", 0.8, 0.6, 0.55, 0.2, 0, 0, {0, 0.5, 0, 0.5, 0, 0.5}}}}); // A tripod.
}

BodyJoints insect() {
    BodyJoints body{.kind = BodyKind::Free, .own_plan = insect_plan()};
    body.places.resize(3, body.plan().joint_count());
    for (int joint = 0; joint < trunk_joint_count; ++joint)
        body.places.col(joint) = Vec3(0, 0.5, 0.4 * joint - 0.4);
    for (const PlanChain& leg : body.plan().limbs()) {
        const std::array<Vec2, 4> bends{{{0.15, 0.5}, {0.55, 0.75}, {0.8, 0.1}, {0.9, 0}}};
        for (int joint = 0; joint < 4; ++joint)
            body.places.col(leg.first_joint + joint) = Vec3((leg.side == Side::Left ? 1 : -1) * bends[joint].x(),
                                                            bends[joint].y(), (1 - leg.pair) * (0.35 + 0.1 * joint));
    }
    return body;
}

std::set<std::string> names_of(const Skeleton& skeleton) {
    std::set<std::string> names;
    for (const Bone& bone : skeleton)
        names.insert(bone.name);
    return names;
}

} // namespace

class BodyPlanTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_six_legged_plan_is_built() {
        const BodyJoints body = insect();
        const Skeleton skeleton = standard_skeleton(body);
        QCOMPARE(count_of(skeleton), 5 + 6 * 3);
        for (const PlanChain& leg : body.plan().limbs()) {
            QCOMPARE(skeleton.at(skeleton.at(find_role(skeleton, leg.role(limb_top))).parent).role, leg.parent);
            for (const int joint : {limb_top, limb_hinge, limb_end}) {
                const Bone& bone = skeleton.at(find_role(skeleton, leg.role(joint)));
                VERIFY_BELOW((bone.joint - body.at(leg, joint)).norm() + (bone.tail() - body.at(leg, joint + 1)).norm(),
                             1e-9);
            }
        }
        QVERIFY(body_axes(body).isIdentity(1e-9));
        const BodyJoints read = *body_joints_of(skeleton, body.own_plan);
        VERIFY_BELOW((read.places - body.places).rightCols(6 * 4).norm(), 1e-9);
        QVERIFY(!body_joints_of(skeleton, BodyKind::Quadruped));
    }

    void it_is_named_in_each_convention() {
        const BodyJoints body = insect();
        Skeleton skeleton = standard_skeleton(body);
        const int bone = find_role(skeleton, {BodyPart::Shin, Side::Right, 0, 2});
        QCOMPARE(skeleton.at(bone).name, "hind_shin.R");
        for (const auto& [naming, name] :
             {std::pair{Naming::Mixamo, "mixamorig:RightHindLeg"}, {Naming::Unreal, "hind_calf_r"}}) {
            name_by_roles(skeleton, naming, body.plan());
            QCOMPARE(skeleton[bone].name, name);
            QCOMPARE(names_of(skeleton).size(), skeleton.size());
        }
        name_by_roles(skeleton, Naming::Marrow); // Even without its plan, no pair takes another's names.
        QCOMPARE(skeleton[bone].name, "pair3_shin.R");
        QCOMPARE(body.plan().joint_name(body.plan().find_limb(ChainKind::Leg, Side::Left, 1)->first_joint + limb_hinge),
                 "left middle knee");
    }

    void it_is_mirrored() {
        Dice dice(3);
        for (int trial = 0; trial < 20; ++trial) {
            BodyJoints body = insect();
            for (double& value : body.places.reshaped())
                value += dice.between(-0.03, 0.03);
            mirror_joints(body, Plane());
            const Skeleton skeleton = standard_skeleton(body);
            for (const Bone& bone : skeleton) {
                const Bone& twin = skeleton.at(bone.twin);
                QCOMPARE(twin.role, bone.role.mirrored());
                VERIFY_BELOW((Plane().reflect(bone.joint) - twin.joint).norm(), 1e-9);
                // So that one angle bends both sides alike.
                VERIFY_BELOW((Plane().reflect_direction(bone.axes * Vec3::UnitX()) + twin.axes * Vec3::UnitX()).norm(),
                             1e-9);
            }
            const int knee = find_bone(skeleton, "middle_shin.L");
            const Skeleton moved = with_joint_at(skeleton, knee, {0.6, 0.9, 0.1}, Sides::Both);
            VERIFY_BELOW((moved[find_bone(moved, "middle_shin.R")].joint - Vec3(-0.6, 0.9, 0.1)).norm(), 1e-6);
        }
    }

    void it_has_markers_on_every_leg() {
        BodyJoints body = insect();
        QCOMPARE(markers_of(body).size(), 2U + 6 * 2);
        const PlanChain& leg = *body.plan().find_limb(ChainKind::Leg, Side::Right, 2);
        const Vec3 claw = body.bone(leg, limb_end);
        const std::vector<bool> moved =
            apply_markers(body, std::array{BodyMarker{"right_hind_ankle", {-1, 0.2, -0.7}}});
        VERIFY_BELOW((body.at(leg, limb_end) - Vec3(-1, 0.2, -0.7)).norm(), 1e-9);
        // The claw goes along, but stays on the ground.
        VERIFY_BELOW((body.bone(leg, limb_end) - claw).cwiseProduct(Vec3(1, 0, 1)).norm(), 1e-9);
        VERIFY_BELOW(std::abs(body.at(leg, limb_end + 1).y() - insect().at(leg, limb_end + 1).y()), 1e-9);
        QCOMPARE(std::ranges::count(moved, true), 2);
    }

    void it_walks_on_a_tripod() {
        const BodyJoints body = insect();
        const MotionSource walk = animal_motion("walk", body);
        std::vector<std::vector<bool>> is_lifted;
        for (const PlanChain& leg : body.plan().limbs()) {
            const int foot = find_role(walk.skeleton, leg.role(limb_end));
            is_lifted.emplace_back();
            for (const Key& key : walk.clips[0].keys) {
                const Vec3 rest = walk.skeleton[foot].tail();
                is_lifted.back().push_back((skinning_transforms(walk.skeleton, key.pose)[foot] * rest - rest).y() >
                                           1e-3);
            }
            QVERIFY(std::ranges::count(is_lifted.back(), true) > 10);
        }
        QVERIFY(is_lifted[0] == is_lifted[2] && is_lifted[0] == is_lifted[4] && is_lifted[1] == is_lifted[3] &&
                is_lifted[1] == is_lifted[5]);
        for (std::size_t key = 0; key < is_lifted[0].size(); ++key)
            QVERIFY(!(is_lifted[0][key] && is_lifted[1][key]));
    }

    void the_standard_plans_keep_the_released_order_of_joints() {
        for (const BodyPlan& plan : standard_plans()) {
            QCOMPARE(plan.joint_count(), body_joint_count);
            for (int joint = 0; joint < body_joint_count; ++joint)
                QCOMPARE(plan.twin_of(joint), twin_joint(joint));
            QCOMPARE(plan.role_at(index_of(BodyJoint::Shin, Side::Right)), (Role{BodyPart::Shin, Side::Right}));
            QCOMPARE(plan.role_at(index_of(BodyJoint::Forearm, Side::Left)), (Role{BodyPart::Forearm, Side::Left}));
        }
        QCOMPARE(marker_names().size(), 12U);
    }

    void joints_of_another_plan_are_a_fault_of_the_caller() {
        BodyJoints body = insect();
        body.own_plan.reset();
        QVERIFY_THROWS_EXCEPTION(AssertionFailure, standard_skeleton(body));
    }
};

MARROW_TEST_CLASS(BodyPlanTest);
#include "body_plan_test.moc"
