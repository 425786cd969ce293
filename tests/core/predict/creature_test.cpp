#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/creature/creature_roles.h"
#include "core/anatomy/creature/limb_sorting.h"
#include "core/anatomy/role_finding.h"
#include "core/base/rotation.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/jobs/limbs.h"
#include "core/mesh/query/surface_query.h"
#include "core/predict/creature/creature_skeleton.h"
#include "core/predict/creature/curve_skeleton.h"
#include "core/transfer/chain_transfer.h"
#include "tests/support/animals.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <set>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// With no word from the network.
StickFigure traced_by_shape(const Mesh& mesh, bool is_symmetric) {
    return trace_curve_skeleton(make_voxel_body(mesh.positions, mesh.triangles(), is_symmetric),
                                [](const Vec3&) { return Votes(); });
}

int limbs_in(const Skeleton& skeleton, LimbKind kind) {
    return count_of(creature_plan_of(skeleton).value_or(CreaturePlan()).limbs_of(kind));
}

} // namespace

class CreatureTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void every_leg_gets_a_chain_with_a_knee_inside_it() {
        for (int seed = 0; seed < 6; ++seed) {
            const int pairs = 2 + seed % 4;
            const Rig truth = bug(pairs, seed);
            const StickFigure figure = traced_by_shape(truth.mesh, seed % 2 == 0);
            const Skeleton skeleton = creature_skeleton(figure, find_figure_parts(figure), {});
            QCOMPARE(limbs_in(skeleton, LimbKind::Leg), 2 * pairs);
            const SurfaceQuery skin(truth.mesh.positions, truth.mesh.triangles());
            std::set<Role> roles;
            for (const Bone& bone : skeleton) {
                QVERIFY(!bone.role.is_known() || roles.insert(bone.role).second);
                const Vec3 middle = (bone.joint + bone.tail()) / 2;
                QVERIFY(skin.contains(middle) || skin.closest(middle).value_or(SurfacePoint()).distance < 0.03);
            }
            const Vec3 knee = truth.skeleton[find_bone(truth.skeleton, "leg_a_02.L")].joint;
            VERIFY_BELOW((skeleton[find_role(skeleton, {BodyPart::Shin, Side::Left})].joint - knee).norm(), 0.07);
        }
    }

    void twins_are_mirror_images() {
        const Skeleton& skeleton = rigged_bug().skeleton;
        const double middle = skeleton[0].joint.x();
        for (const Bone& bone : skeleton) {
            const Bone& twin = skeleton.at(bone.twin);
            QVERIFY(twin.role == bone.role.mirrored());
            VERIFY_BELOW((twin.joint - Plane{Vec3::UnitX(), middle}.reflect(bone.joint)).norm(), 1e-6);
        }
    }

    void any_count_of_bones_is_met() {
        const StickFigure figure = traced_by_shape(bird().mesh, true);
        const FigureParts parts = find_figure_parts(figure);
        for (const int count : {1, 2, 3, 4, 7, 12, 19, 20, 45, 128}) {
            const Skeleton skeleton = creature_skeleton(figure, parts, {.bones = count});
            QCOMPARE(count_of(skeleton), count);
            for (int bone = 1; bone < count; ++bone)
                QVERIFY(skeleton[bone].parent >= 0 && skeleton[bone].parent < bone && skeleton[bone].length > 0);
        }
        QCOMPARE(rig_mesh(bug(3).mesh, {.bones = 23}).rig.bone_count(), 23);
    }

    void a_ball_is_one_bone() {
        const StickFigure figure = traced_by_shape(ball(Vec3::Zero(), 1), true);
        QCOMPARE(creature_skeleton(figure, find_figure_parts(figure), {}).size(), 1U);
    }

    void loose_shells_that_touch_stay_limbs_of_their_own() {
        Mesh mesh = rod({0, 1, -0.5}, {0, 1, 0.5}, 0.2);
        for (const double side : {-1, 1}) { // Each two meet at their feet.
            for (const double end : {-1, 1})
                mesh = joined(mesh, rod({0.1 * side, 1, 0.35 * end}, {0.7 * side, 0, 0.05 * end}, 0.05));
        }
        mesh = joined(mesh, rod({0, 1.3, 0}, {0, 1.9, 0}, 0.04)); // And this one floats.
        const StickFigure figure = traced_by_shape(mesh, true);
        const Skeleton skeleton = creature_skeleton(figure, find_figure_parts(figure), {});
        QCOMPARE(limbs_in(skeleton, LimbKind::Leg), 4);
        QVERIFY(std::ranges::any_of(skeleton, [](const Bone& bone) { return bone.tail().y() > 1.8; }));
    }

    void a_wing_of_several_layers_is_traced_to_its_tip() {
        for (const int layers : {1, 2, 3}) {
            Mesh mesh = rod({0, 0, -0.4}, {0, 0, 0.4}, 0.12);
            for (int layer = 0; layer < layers; ++layer) {
                for (const double side : {-1, 1})
                    mesh = joined(mesh, sheet([&](double u, double v) {
                                      return Vec3(side * (0.1 + u), 0.004 * layer, 0.3 * (v - 0.5));
                                  }));
            }
            const StickFigure figure = traced_by_shape(mesh, true);
            const Skeleton skeleton = creature_skeleton(figure, find_figure_parts(figure), {});
            QCOMPARE(limbs_in(skeleton, LimbKind::Wing), 2);
            QVERIFY(std::ranges::any_of(skeleton, [](const Bone& bone) { return bone.tail().x() > 0.95; }));
            VERIFY_BELOW(std::abs(skeleton[find_role(skeleton, {BodyPart::Wing, Side::Left, 2})].joint.z()), 0.1);
        }
    }

    void the_plan_names_what_it_has() {
        const auto plan_in_words = [](const Rig& rig) {
            return QString::fromStdString(describe_body(rig.skeleton, rig.body));
        };
        VERIFY_MENTIONS(plan_in_words(rigged_bug()), "6 legs");
        VERIFY_MENTIONS(plan_in_words(rigged_bird()), "2 legs, 2 wings");
        QVERIFY(find_bone(rigged_bird().skeleton, "wing_02.R") >= 0);
        QVERIFY(find_bone(rigged_bug().skeleton, "pair3_shin.L") >= 0);
        const Rig swimmer = rig_mesh(fish().mesh).rig;
        QVERIFY(limbs_in(swimmer.skeleton, LimbKind::Fin) >= 2 && limbs_in(swimmer.skeleton, LimbKind::Leg) == 0);
    }

    void a_sheet_as_large_as_the_body_is_no_ear_whatever_its_skin_is_taken_for() {
        for (const Vote vote : {Vote::Ear, Vote::Head}) {
            Votes votes;
            votes[vote] = 1;
            StickFigure figure{.nodes = {}, .size = 1, .ground = -0.3};
            figure.nodes = {{Vec3::Zero(), -1, 0, 0.15, 0.2, votes}, {{0, 0, 0.1}, 0, 1, 0.1, 0.1, votes}};
            std::vector<FigureLimb> limbs(2);
            for (const int side : {0, 1}) {
                const int own = 2 + 2 * side;
                const int twin = 4 - 2 * side;
                const double outward = 1 - 2 * side;
                figure.nodes.push_back({{0.15 * outward, 0, 0}, 0, twin, 0.02, 0.02, votes});
                figure.nodes.push_back({{0.5 * outward, 0.1, 0}, own, twin + 1, 0.02, 0.2, votes});
                limbs[side].path = {own, own + 1};
            }
            sort_limbs(figure, std::array{0, 1}, 0, limbs);
            QVERIFY(limbs[0].kind == LimbKind::Wing && limbs[1].kind == LimbKind::Wing);
        }
    }

    void a_creature_on_its_side_is_stood_up() {
        const Mesh upright = bird().mesh;
        const Transform z_up(Eigen::AngleAxisd(std::numbers::pi / 2, Vec3::UnitX()));
        const RiggedCharacter found = rig_mesh(transformed(upright, z_up));
        QCOMPARE(direction_name(found.up) + direction_name(found.front), "+Z-Y");
        VERIFY_BELOW(gap(found.rig.mesh.positions, upright.positions), 1e-6);
        QCOMPARE(direction_name(rig_mesh(upright, {.body = BodyKind::Free, .front = -Vec3::UnitZ()}).front), "-Z");
    }

    void the_plan_survives_a_file_and_is_no_humanoid() {
        const Scratch scratch;
        export_rig(rigged_bird(), scratch / "bird.glb");
        Warnings warnings;
        Rig read = load_rig(scratch / "bird.glb", {}, warnings);
        QVERIFY(recognise_roles(read.skeleton) == BodyKind::Free);
        QCOMPARE(describe_body(read.skeleton, read.body), describe_body(rigged_bird().skeleton, BodyKind::Free));
    }

    void an_artists_skeleton_shows_its_plan_with_or_without_skin() {
        for (const auto& [rig, kind, count] :
             {std::tuple(bug(4), LimbKind::Leg, 8), std::tuple(bird(), LimbKind::Wing, 2),
              std::tuple(fish(), LimbKind::Fin, 2)}) {
            for (Rig own : {rig, Rig{{}, rig.skeleton, {}}}) {
                ensure_roles(own);
                QCOMPARE(limbs_in(own.skeleton, kind), count);
            }
        }
    }

    void a_limb_is_taken_for_another_kind() {
        Project project;
        project.rig = std::make_shared<const Rig>(rigged_bug());
        const Skeleton changed = with_limb_kind(project, "left leg 1", LimbKind::Arm).rig->skeleton;
        QCOMPARE(limbs_in(changed, LimbKind::Arm), 2);
        const int thigh = find_bone(rigged_bug().skeleton, "pair2_thigh.R");
        QCOMPARE(changed[thigh].name, "thigh.R");
        QCOMPARE(changed[find_bone(rigged_bug().skeleton, "thigh.R")].name, "upper_arm.R");
        VERIFY_MENTIONS(refusal([&] { with_limb_kind(project, "left wing", LimbKind::Arm); }), "right leg 3");
    }

    void one_birds_rig_moves_to_another() {
        const Rig source = with_random_clip(bird(0.8), 2, 0.2);
        const Rig truth = transformed(bird(1.3), Transform(Eigen::Scaling(2.0)));
        const TransferResult moved = transfer_by_chains(source, truth.mesh, "bird", body_network());
        validate(moved.rig, "bird");
        QVERIFY(moved.confidence > 0.7 && moved.rig.clips.size() == 1);
        for (const char* name : {"wing_02.L", "wing_02.R", "leg_02.L", "tail_02"}) {
            const int bone = find_bone(truth.skeleton, name);
            VERIFY_BELOW((moved.rig.skeleton[bone].joint - truth.skeleton[bone].joint).norm(), 0.35);
        }
    }
};

MARROW_TEST_CLASS(CreatureTest);
#include "creature_test.moc"
