#include "core/anatomy/body_plan.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/rotation.h"
#include "core/io/load/load_asset.h"
#include "core/rig/skinning/skinning.h"
#include "resources/creatures/person.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

BodyJoints joints_in(const RiggedCharacter& found) {
    return body_joints_of(found.rig.skeleton, found.rig.body).value_or(BodyJoints());
}

bool warns_of(const RiggedCharacter& found, WarningKind kind) {
    return std::ranges::count(found.warnings, kind, &Warning::kind) > 0;
}

/// An egg with thin arms and stubby legs. Its knee is at (0.15, 0.16, 0), and its elbow at (0.53, 0.7, 0).
Mesh mascot() {
    using creatures::Node;
    creatures::Blueprint plan{.skeleton = {}, .flesh = {}, .softness = 0.2};
    const int egg = plan.chain("spine", -1, std::array<Node, 2>{{{{0, 0.6, 0}, 0.34}, {{0, 0.9, 0}, 0.26}}});
    plan.flesh.push_back({egg, {0, 0.85, 0.24}, {0, 0.84, 0.31}, 0.05, 0.04});
    plan.pair(
        "arm", egg,
        std::array<Node, 4>{
            {{{0.32, 0.72, 0}, 0.045}, {{0.53, 0.7, 0}, 0.04}, {{0.72, 0.69, 0}, 0.035}, {{0.82, 0.69, 0}, 0.06}}});
    plan.pair(
        "leg", egg,
        std::array<Node, 4>{
            {{{0.15, 0.32, 0}, 0.06}, {{0.15, 0.16, 0}, 0.05}, {{0.15, 0.05, 0}, 0.05}, {{0.16, 0.05, 0.16}, 0.05}}});
    return creatures::grow(plan, 90).mesh;
}

} // namespace

class AnyBodyTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void an_egg_with_limbs_is_a_humanoid() {
        const RiggedCharacter found = rig_mesh(mascot(), {.stance = Stance::Keep});
        QCOMPARE(found.rig.body, BodyKind::Humanoid);
        QVERIFY(found.front.z() > 0.95);
        constexpr double tenth_of_height = 0.116;
        VERIFY_BELOW((joints_in(found).at(BodyJoint::Shin, Side::Left) - Vec3(0.15, 0.16, 0)).norm(), tenth_of_height);
        VERIFY_BELOW((joints_in(found).at(BodyJoint::Forearm, Side::Left) - Vec3(0.53, 0.7, 0)).norm(),
                     tenth_of_height);
    }

    void a_body_that_is_asked_for_is_attempted_and_doubted() {
        for (const Mesh& mesh : {tube(4).mesh, ball(Vec3::Zero(), 1)}) {
            for (const BodyPlan& plan : standard_plans()) {
                const RiggedCharacter found = rig_mesh(mesh, {.body = plan.kind});
                validate(found.rig, "attempt");
                QCOMPARE(found.rig.body, plan.kind);
                QCOMPARE(found.markers.size(), markers_of({plan.kind}).size());
                QVERIFY(found.wants_markers);
                VERIFY_BELOW(chance_of_sound(found.evidence, plan.kind), 0.3);
            }
        }
    }

    void all_markers_make_a_skeleton_in_any_mesh() {
        const RiggedCharacter person = rig_mesh(small_person().mesh, {.stance = Stance::Keep});
        for (const Vec3& turn : {Vec3(0, 0, 0), Vec3(2, 1, -0.5)}) {
            const Transform placing(from_rotation_vector(turn));
            std::vector<BodyMarker> markers = person.markers;
            for (BodyMarker& marker : markers)
                marker.place = placing * marker.place;
            const Mesh ghost = transformed(ball({0, 0.9, 0}, 0.95), placing); // Nothing shows of the body within it.
            const RiggedCharacter found = rig_mesh(ghost, {.stance = Stance::Keep, .markers = markers});
            validate(found.rig, "ghost");
            QCOMPARE(found.rig.body, BodyKind::Humanoid);
            VERIFY_BELOW(limb_error(found.rig.skeleton, small_person().skeleton, placing), 0.05);
            QVERIFY(found.front.dot(placing.linear().col(2)) > 0.95);
            QVERIFY(!warns_of(found, WarningKind::Body));
        }
    }

    void a_symmetric_body_gets_a_level_skeleton_whatever_it_holds() {
        for (const Mesh& mesh :
             {small_person().mesh, joined(small_person().mesh, rod({0.6, 0.93, -0.1}, {0.6, 0.93, 0.8}, 0.025))}) {
            const BodyJoints body = joints_in(rig_mesh(mesh, {.stance = Stance::Keep}));
            for (const BodyJoint joint : {BodyJoint::Hips, BodyJoint::Neck, BodyJoint::UpperArm, BodyJoint::Forearm,
                                          BodyJoint::Thigh, BodyJoint::Shin})
                VERIFY_BELOW((Plane().reflect(body.at(joint, Side::Left)) - body.at(joint, Side::Right)).norm(), 0.004);
        }
    }

    void a_raised_arm_is_not_mirrored_though_the_legs_are() {
        const Rig& person = small_person();
        Pose pose(person.skeleton.size());
        pose[find_bone(person.skeleton, "arm_01.L")].rotation = from_rotation_vector({0, 0, 0.6});
        const Rig posed = bound_in_pose(person, pose);
        const RiggedCharacter found = rig_mesh(posed.mesh, {.stance = Stance::Keep});
        VERIFY_BELOW(limb_error(found.rig.skeleton, posed.skeleton), 0.05);
        const BodyJoints body = joints_in(found);
        VERIFY_BELOW(std::abs(body.at(BodyJoint::Shin, Side::Left).y() - body.at(BodyJoint::Shin, Side::Right).y()),
                     0.004);
    }

    void a_swinging_skirt_does_not_pull_the_hips_down() {
        Rig dancer = small_person();
        const int skin = dancer.mesh.vertex_count();
        const SkinWeights own = dancer.weights;
        dancer.mesh = joined(dancer.mesh, skirt());
        dancer.weights = SkinWeights(dancer.mesh.vertex_count(), own.limit());
        WeightMixer mixer;
        for (int vertex = 0; vertex < dancer.mesh.vertex_count(); ++vertex) {
            const Vec3 place = dancer.mesh.positions.col(vertex);
            if (vertex < skin) {
                mixer.add(own[vertex], 1);
            } else { // Only the hem follows the legs, so they seem to turn about mid-thigh.
                const auto follows = static_cast<float>(std::clamp((0.8 - place.y()) / 0.3, 0.0, 1.0));
                mixer.add(0, 1 - follows);
                mixer.add(find_bone(dancer.skeleton, place.x() > 0 ? "leg_01.L" : "leg_01.R"), follows);
            }
            mixer.pour(dancer.weights, vertex);
        }
        Clip clip{examples_clip};
        for (const Pose& pose : creatures::person_poses(dancer))
            clip.append(pose);
        dancer.set_clip(clip);
        const BodyJoints body =
            joints_in(rig_character(examples_of(dancer), dancer.mesh, {body_network()}, {.stance = Stance::Keep}));
        VERIFY_BELOW(std::abs(body.at(BodyJoint::Thigh, Side::Left).y() - 0.92), 0.06);
        QVERIFY(body.at(BodyJoint::Hips).y() > body.at(BodyJoint::Thigh, Side::Left).y());
    }

    void confidence_falls_with_each_kind_of_bad_evidence() {
        const RigEvidence good{.body = 0.99, .worst_spread = 0.02, .misfit = 0, .torn_percent = 1.5};
        const double best = chance_of_sound(good, BodyKind::Humanoid);
        QVERIFY(best > 0.9 && !doubt_about_chance(best, BodyKind::Humanoid));
        for (const auto& [member, value] : {std::pair{&RigEvidence::body, 0.5},
                                            {&RigEvidence::worst_spread, 0.1},
                                            {&RigEvidence::misfit, 0.3},
                                            {&RigEvidence::torn_percent, 8.0}}) {
            RigEvidence worse = good;
            worse.*member = value;
            VERIFY_BELOW(chance_of_sound(worse, BodyKind::Humanoid), best);
        }
        QVERIFY(doubt_about_chance(chance_of_sound({0.5, 0.1, 0.3, 8}, BodyKind::Humanoid), BodyKind::Humanoid));
    }
};

MARROW_TEST_CLASS(AnyBodyTest);
#include "any_body_test.moc"
