#include "core/anatomy/anatomy.h"
#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/earned_weights.h"
#include "core/autorig/fewer_fingers.h"
#include "core/autorig/standard_rig.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/io/text.h"
#include "core/mesh/query/surface_query.h"
#include "core/predict/body/extra_bones.h"
#include "core/rig/skinning/skinning.h"
#include "core/skin/check.h"
#include "resources/creatures/person.h"
#include "tests/support/character.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

class AutorigTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_person_is_found_however_they_lie() {
        for (const Vec3& turn : {Vec3(0, 0, 0), Vec3(1.5708, 0, 0), Vec3(0, 2.4, 0), Vec3(0, 0, -1.5708)}) {
            const Transform placing = Eigen::Translation3d(3, -1, 2) * Transform(from_rotation_vector(turn));
            const RiggedCharacter found = rig_mesh(transformed(small_person().mesh, placing), {.stance = Stance::Keep});
            QCOMPARE(found.rig.body, BodyKind::Humanoid);
            VERIFY_BELOW(limb_error(found.rig.skeleton, small_person().skeleton, placing), 0.05);
            QVERIFY(found.up.dot(placing.linear().col(1)) > 0.95 && found.front.dot(placing.linear().col(2)) > 0.95);
        }
    }

    void a_humanoid_stands_on_the_ground_in_a_t_pose() {
        const Rig& rig = rigged_person();
        validate(rig, "person");
        VERIFY_BELOW(std::abs(rig.mesh.positions.row(1).minCoeff()), 1e-6);
        const BodyJoints body = *body_joints_of(rig.skeleton, rig.body);
        QVERIFY(body.bone(BodyJoint::Forearm, Side::Left).normalized().x() > 0.99);
        QVERIFY(body.bone(BodyJoint::UpperArm, Side::Right).normalized().x() < -0.99);
        QCOMPARE(rig_mesh(small_person().mesh, {.fingers = Fingers::On}).rig.bone_count(), 52);
    }

    void a_skirt_gets_bones_and_hides_no_joint() {
        const Rig rig = rig_mesh(joined(small_person().mesh, skirt()), {.stance = Stance::Keep}).rig;
        VERIFY_BELOW(limb_error(rig.skeleton, small_person().skeleton), 0.055);
        QVERIFY(std::ranges::any_of(rig.skeleton, [](const Bone& bone) { return bone.role.part == BodyPart::Skirt; }));
    }

    void wings_that_meet_on_the_back_get_a_chain_each() {
        const Mesh& person = small_person().mesh;
        const Mesh mesh = joined(person, rod({-0.8, 1.35, -0.3}, {0.8, 1.35, -0.3}, 0.05));
        const FoundBody found = find_body(person, "person", body_network());
        SkinRegions regions(mesh, found);
        Rig rig = standard_rig(mesh, found.joints, regions, 4);
        const int chest = rig.skeleton[find_role(rig.skeleton, {BodyPart::Shoulder, Side::Left})].parent;
        for (int vertex = person.vertex_count(); vertex < mesh.vertex_count(); ++vertex) {
            std::array on_chest{Influence{chest, 1}};
            rig.weights.set(vertex, on_chest);
            regions.probabilities.col(regions.patches.of_vertex[regions.welded[vertex]]) =
                Eigen::VectorXf::Unit(skin_region_count, index_of(SkinRegion::Wing));
        }
        add_extra_bones(rig, regions, 0.5, std::nullopt);
        for (const Side side : both_sides)
            QVERIFY(find_role(rig.skeleton, {BodyPart::Wing, side}) >= 0);
    }

    void an_ear_is_not_spent_on_the_face() {
        Rig rig = rigged_person();
        const int head = find_role(rig.skeleton, {BodyPart::Head});
        const Vec3 skull = rig.skeleton[head].joint;
        const int ear = add_chain(rig.skeleton, head, BodyPart::Ear, Side::Left,
                                  std::array<Vec3, 2>{skull + Vec3(0.05, 0.05, 0), skull + Vec3(0.1, 0.05, 0)})[0];
        const auto with_ear_beyond = [&](const Vec3& way) {
            Rig own = rig;
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
                std::array on_ear{Influence{ear, 1}};
                if (rig.weights.leading_bone(vertex) == head && way.dot(rig.mesh.positions.col(vertex) - skull) > 0.05)
                    own.weights.set(vertex, on_ear);
            }
            return own;
        };
        const Rig start = with_ear_beyond(Vec3::UnitX());
        const ExampleSet examples = examples_of(with_random_clip(with_ear_beyond({1, 0, 1}), 6, 0.4));
        const auto ears_skin = [](const Rig& own) {
            return std::ranges::count_if(all_indices(own.mesh.vertex_count()), [&](int vertex) {
                return own.skeleton[own.weights.leading_bone(vertex)].role.part == BodyPart::Ear;
            });
        };
        QVERIFY(ears_skin(start) > 0);
        QCOMPARE(ears_skin(solve_within_tree(start, examples, {}, true, 0, nullptr)), ears_skin(start));
    }

    void weights_that_only_fit_noise_go_back_to_the_shapes() {
        const Rig sound = with_random_clip(rigged_person(), 3, 0.05);
        const ExampleSet examples = examples_of(sound);
        Rig noisy = sound;
        Dice dice(6);
        WeightMixer mixer;
        for (int vertex = 0; vertex < sound.mesh.vertex_count(); ++vertex) {
            mixer.add(sound.weights[vertex], 1);
            mixer.add(std::max(0, sound.skeleton[sound.weights.leading_bone(vertex)].parent),
                      static_cast<float>(dice.between(0, 0.4)));
            mixer.pour(noisy.weights, vertex);
        }
        QVERIFY(check_rig(noisy).torn_percent > 10);
        const Rig mended = with_earned_weights(noisy, sound, examples, false);
        VERIFY_BELOW(check_rig(mended).torn_percent, 3);
        VERIFY_BELOW(fit_errors(mended, examples).overall, 0.05);
    }

    void fingers_are_found_where_there_are_some() {
        QCOMPARE(finger_bone_count(rigged_person().skeleton), 0); // Mittens.
        for (const int fingers : {3, 4}) {
            const Rig rig = rig_mesh(person_with_fingers(fingers), {.stance = Stance::Keep}).rig;
            QCOMPARE(finger_bone_count(rig.skeleton), 2 * 3 * (1 + fingers));
            for (int finger = 0; finger <= fingers; ++finger) {
                const Vec3 tip = finger == 0 ? Vec3(0.59, 0.94, 0.15)
                                             : Vec3(0.7, 0.825, 0.015 + 0.05 * ((fingers + 1) / 2.0 - finger));
                const int bone = find_role(rig.skeleton, {finger_parts[finger], Side::Left, 2});
                VERIFY_BELOW((rig.skeleton.at(bone).tail() - tip).norm(), 0.02);
                Eigen::Index vertex = 0;
                (rig.mesh.positions.colwise() - tip).colwise().norm().minCoeff(&vertex);
                QCOMPARE(rig.weights.leading_bone(static_cast<int>(vertex)), bone);
            }
        }
    }

    void a_count_too_low_for_all_fingers_gives_simpler_hands_and_says_so() {
        const Mesh person = person_with_fingers(4);
        const RiggedCharacter found = rig_mesh(person, {.bones = 30});
        QCOMPARE(found.rig.bone_count(), 30);
        QCOMPARE(finger_bone_count(found.rig.skeleton), 8);
        QCOMPARE(std::ranges::count(found.warnings, WarningKind::BoneCount, &Warning::kind), 1);

        const Rig full = rig_mesh(person).rig;
        for (int per_hand = 1; per_hand <= 15; ++per_hand) {
            Rig rig = full;
            simplify_fingers(rig, per_hand);
            validate(rig, "simplified");
            QCOMPARE(finger_bone_count(rig.skeleton), 2 * per_hand);
            QCOMPARE(std::ranges::count(deforming_bones(rig), false), std::ranges::count(deforming_bones(full), false));
        }
    }

    void the_body_network_answers_as_pytorch_does() {
        // resources/network/body/body_reference_case.py makes the same input, and wrote these answers.
        OrientedPoints sample{Points(3, BodyNetwork::sample_size), Points(3, BodyNetwork::sample_size)};
        for (int i = 0; i < BodyNetwork::sample_size; ++i)
            sample.normals.col(i) = Vec3(std::sin(0.37 * std::pow(i, 1.5)), std::sin(0.91 * std::pow(i, 1.3) + 1),
                                         std::cos(0.53 * std::pow(i, 1.4)))
                                        .normalized();
        sample.positions = Vec3(0.6, 1.5, 0.4).asDiagonal() * sample.normals;
        const BodyAnswer answer = body_network().infer(sample);
        const Eigen::Vector4d kinds(answer.kinds[0] - answer.creature, answer.kinds[1], answer.kinds[2],
                                    answer.creature);
        std::vector<Eigen::VectorXd> rows{kinds};
        for (int joint = 0; joint < body_joint_count; ++joint)
            rows.emplace_back(4) << answer.joints.col(joint), answer.spreads[joint];
        for (int patch = 0; patch < count_of(answer.centres); patch += 16)
            rows.emplace_back(1 + skin_region_count) << answer.centres[patch], answer.regions.col(patch).cast<double>();
        const std::string stored = read_file(MARROW_SOURCE_DIR "/tests/fixtures/body-network-case.txt");
        TextScanner line(stored, "body-network-case.txt");
        for (const Eigen::VectorXd& row : rows) {
            QVERIFY(line.next_line());
            for (const double value : row)
                VERIFY_BELOW(std::abs(value - line.number()), 1e-3);
        }
        QVERIFY(!line.next_line());
    }

    void poses_are_played_by_the_standard_tree() {
        Rig truth = small_person();
        Clip clip{examples_clip};
        for (const Pose& pose : creatures::person_poses(truth))
            clip.append(pose);
        truth.set_clip(clip);
        const ExampleSet examples = examples_of(truth);
        const RiggedCharacter found = rig_character(examples, std::nullopt, {body_network()});
        QCOMPARE(found.rig.body, BodyKind::Humanoid);
        VERIFY_BELOW(fit_errors(found.rig, transformed(examples, found.moved)).overall, 0.3);

        const Skeleton richer = rig_character(examples, std::nullopt, {body_network()}, {.bones = 26}).rig.skeleton;
        QCOMPARE(richer.size(), 26U);
        for (const Bone& bone : richer) // None is named as if it were a second head, or of a free skeleton.
            QVERIFY2(bone.role.is_known() != (bone.name.find("_extra_0") != std::string::npos), bone.name.c_str());
    }

    void other_bodies_are_told_apart() {
        const Rig fox = rig_mesh(small_fox().mesh).rig;
        QCOMPARE(fox.body, BodyKind::Quadruped);
        QVERIFY(find_role(fox.skeleton, {BodyPart::Tail}) >= 0);
        QCOMPARE(rig_mesh(tube(4).mesh).rig.body, BodyKind::Free);
        VERIFY_MENTIONS(refusal([] { rig_mesh(small_person().mesh, {.bones = 9}); }), "22 bones");
    }

    void a_marker_wins_and_a_giant_is_doubted() {
        const Vec3 place(0.39, 1.17, -0.02);
        const Skeleton marked =
            rig_mesh(small_person().mesh, {.stance = Stance::Keep, .markers = {{"left_elbow", place}}}).rig.skeleton;
        VERIFY_BELOW((marked[find_role(marked, {BodyPart::Forearm, Side::Left})].joint - place).norm(), 1e-9);
        QCOMPARE(rig_mesh(transformed(small_person().mesh, Transform(Eigen::Scaling(100.0)))).likely_metres_per_unit,
                 0.01);
    }

    void roles_come_back_from_names_or_from_shape() {
        for (const std::optional<Naming> naming :
             {std::optional(Naming::Marrow), {Naming::Mixamo}, {Naming::Unreal}, {}}) {
            Skeleton skeleton = rigged_person().skeleton;
            name_by_roles(skeleton, naming.value_or(Naming::Marrow));
            for (Bone& bone : skeleton) {
                bone.role = {};
                bone.name = naming ? bone.name : "joint" + std::to_string(bone.id);
            }
            QCOMPARE(recognise_roles(skeleton), BodyKind::Humanoid);
            VERIFY_BELOW((body_joints_of(skeleton, BodyKind::Humanoid)->places -
                          body_joints_of(rigged_person().skeleton, BodyKind::Humanoid)->places)
                             .norm(),
                         1e-9);
        }
    }

    void a_lower_limb_is_not_taken_for_the_upper() {
        for (const char* name : {"LoArm_L", "LowArm.L", "lowerarm_l", "LeftForeArm", "lForeArm"})
            QCOMPARE(role_from_name(name).part, BodyPart::Forearm);
        for (const char* name : {"LoLeg_L", "LowLeg.L", "leftLowerLeg", "Bip01 L Calf", "lShin"})
            QCOMPARE(role_from_name(name).part, BodyPart::Shin);
    }

    void a_paired_skeleton_has_an_anatomy_whichever_way_is_up() {
        const Rig fox = rig_mesh(small_fox().mesh).rig;
        for (int trial = 0; trial < 40; ++trial) {
            const Rig posed = bound_in_pose(fox, with_random_clip(fox, 2, 0.4, trial).clips[0].keys[1].pose);
            const Anatomy anatomy = find_anatomy(posed, trial % 2 == 0 ? Vec3::UnitY() : sphere_direction(trial, 40));
            QCOMPARE(anatomy.parents.at(anatomy.pelvis), -1);
        }
    }

    void threads_change_no_byte() {
        Rig alone;
        with_threads(1, [&] { alone = rig_mesh(small_person().mesh).rig; });
        QVERIFY(alone.weights == rigged_person().weights && alone.mesh.positions == rigged_person().mesh.positions);
    }

    void an_avatar_and_an_engine_get_their_own_names() {
        const Scratch scratch;
        export_rig(rigged_person(), scratch / "a.vrm");
        QCOMPARE(run_program("node", {MARROW_SOURCE_DIR "/tests/tools/load_vrm.mjs", MARROW_NODE_MODULES,
                                      scratch.name("a.vrm")}),
                 "");
        VERIFY_MENTIONS(refusal([&] { export_rig(tube(2), scratch / "b.vrm"); }), "humanoid");
        export_rig(rigged_person(), scratch / "a.fbx", {.naming = Naming::Unreal, .stance = Stance::A});
        Warnings warnings;
        const Skeleton back = load_rig(scratch / "a.fbx", {}, warnings).skeleton;
        QVERIFY(back.at(find_bone(back, "hand_l")).joint.y() < back.at(find_bone(back, "upperarm_l")).joint.y() - 0.2);
    }
};

MARROW_TEST_CLASS(AutorigTest);
#include "autorig_test.moc"
