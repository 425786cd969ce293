#include "core/anatomy/twist_bones.h"

#include "core/anatomy/body_plan.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/jobs/project_rigs.h"
#include "core/jobs/twist_bones.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

constexpr double twist_degree = std::numbers::pi / 180;
constexpr int helpers_of_a_body = 12;
const Role left_forearm{BodyPart::Forearm, Side::Left};
const Role left_hand{BodyPart::Hand, Side::Left};

const Rig& rigged_fox() {
    static const Rig fox = rig_character(one_example(small_fox().mesh, "fox"), std::nullopt, {body_network()}).rig;
    return fox;
}

Rig with_helpers(Rig rig) {
    add_twist_bones(rig);
    return rig;
}

Points driven_skin(const Rig& rig, Pose pose) {
    pose.resize(rig.skeleton.size());
    drive_twist_bones(rig, pose);
    return skin(rig, pose, Skinning::Linear);
}

/// A bone that should get helpers, the next along its limb, and the one of the two whose twist wrings it.
struct WrungBone {
    int bone;
    int next;
    int source;
    Vec3 axis;
};

std::vector<WrungBone> wrung_bones(const Rig& rig) {
    std::vector<WrungBone> found;
    for (const PlanChain& limb : find_plan(rig.body)->limbs()) {
        for (int joint = limb_top; joint <= (limb.kind == ChainKind::Arm ? limb_hinge : limb_top); ++joint) {
            const int bone = find_role(rig.skeleton, limb.role(joint));
            const int next = find_role(rig.skeleton, limb.role(joint + 1));
            found.push_back({bone, next, joint == limb_top ? bone : next,
                             (rig.skeleton[next].joint - rig.skeleton[bone].joint).normalized()});
        }
    }
    return found;
}

/// The least part of its distance from the bone's axis that any vertex of the bone keeps.
double girth_kept(const Rig& plain, const WrungBone& wrung, const Points& posed) {
    const auto radius = [&](const Vec3& point) {
        return (point - plain.skeleton[wrung.bone].joint).cross(wrung.axis).norm();
    };
    double least = 1;
    for (int vertex = 0; vertex < plain.mesh.vertex_count(); ++vertex) {
        if (plain.weights.weight(vertex, wrung.bone) > 0)
            least = std::min(least, radius(posed.col(vertex)) / radius(plain.mesh.positions.col(vertex)));
    }
    return least;
}

Pose with_turned_wrist(const Rig& rig) {
    const int hand = find_role(rig.skeleton, left_hand);
    const Vec3 along = rig.skeleton[hand].joint - rig.skeleton[find_role(rig.skeleton, left_forearm)].joint;
    Pose pose(rig.skeleton.size());
    pose[hand].rotation = Eigen::AngleAxisd(120 * twist_degree, along.normalized());
    return pose;
}

} // namespace

class TwistBonesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_twisted_limb_keeps_its_girth() {
        Dice dice(1);
        QCOMPARE(rigged_fox().body, BodyKind::Quadruped);
        for (const Rig* plain : {&rigged_person(), &rigged_fox()}) {
            const Rig rig = with_helpers(*plain);
            validate(rig, "rig");
            QCOMPARE(rig.bone_count(), plain->bone_count() + helpers_of_a_body);
            for (const WrungBone& wrung : wrung_bones(*plain)) {
                const double angle = (dice.chance(0.5) ? 1 : -1) * dice.between(90, 170) * twist_degree;
                Pose pose(plain->skeleton.size());
                pose[wrung.source].rotation = Eigen::AngleAxisd(angle, wrung.axis);
                const double kept = girth_kept(*plain, wrung, driven_skin(rig, pose));
                // Skin that lies past the first helper and still follows the trunk blends across two of the three
                // steps.
                VERIFY_BELOW(std::cos(angle / 3) - 0.02, kept);
                VERIFY_BELOW(girth_kept(*plain, wrung, driven_skin(*plain, pose)), kept);
            }
        }
    }

    void poses_without_twist_are_unchanged_at_any_limit() {
        Dice dice(2);
        for (int trial = 0; trial < 12; ++trial) {
            Rig plain = trial % 2 == 0 ? rigged_person() : rigged_fox();
            plain.weights = plain.weights.with_limit(1 + trial / 2);
            plain = transformed(plain, Transform(Eigen::AngleAxisd(trial, dice.vector(1).normalized())));
            const Rig rig = with_helpers(plain);
            QCOMPARE(rig.weights.limit(), plain.weights.limit());
            VERIFY_BELOW(gap(driven_skin(rig, {}), plain.mesh.positions), 1e-6);
            Pose pose(plain.skeleton.size());
            for (BonePose& bone : pose)
                bone.rotation = Eigen::AngleAxisd(dice.between(0, 1), dice.vector(1).normalized());
            for (const WrungBone& wrung : wrung_bones(plain))
                pose[wrung.source].rotation =
                    Eigen::AngleAxisd(dice.between(0, 2), dice.vector(1).cross(wrung.axis).normalized());
            VERIFY_BELOW(gap(driven_skin(rig, pose), driven_skin(plain, pose)), 1e-4);
        }
    }

    void a_helper_twists_by_its_place_whatever_the_swing() {
        Dice dice(3);
        const Rig rig = with_helpers(rigged_person());
        for (const WrungBone& wrung : wrung_bones(rig)) {
            const double angle = dice.between(-3, 3);
            Pose pose(rig.skeleton.size());
            pose[wrung.source].rotation =
                Eigen::AngleAxisd(dice.between(0, 2), dice.vector(1).cross(wrung.axis).normalized()) *
                Eigen::AngleAxisd(angle, wrung.axis);
            drive_twist_bones(rig, pose);
            const Vec3& start = rig.skeleton[wrung.bone].joint;
            for (int helper = rigged_person().bone_count(); helper < rig.bone_count(); ++helper) {
                if (rig.skeleton[helper].parent != wrung.bone)
                    continue;
                const double place =
                    (rig.skeleton[helper].joint - start).norm() / (rig.skeleton[wrung.next].joint - start).norm();
                const Quat wanted(
                    Eigen::AngleAxisd(angle * (wrung.source == wrung.bone ? place - 1 : place), wrung.axis));
                VERIFY_BELOW(pose[helper].rotation.angularDistance(wanted), 1e-6);
            }
        }
    }

    void they_are_named_in_the_convention_and_paired() {
        for (const auto& [naming, left, right] :
             {std::tuple{Naming::Marrow, "forearm_twist_01.L", "forearm_twist_01.R"},
              {Naming::Mixamo, "mixamorig:LeftUpLegTwist2", "mixamorig:RightUpLegTwist2"},
              {Naming::Unreal, "lowerarm_twist_01_l", "lowerarm_twist_01_r"}}) {
            Rig rig = rigged_person();
            name_by_roles(rig.skeleton, naming);
            add_twist_bones(rig);
            QVERIFY2(find_bone(rig.skeleton, left) >= 0 && find_bone(rig.skeleton, right) >= 0, left);
            QCOMPARE(rig.skeleton[find_bone(rig.skeleton, left)].twin, find_bone(rig.skeleton, right));
        }
    }

    void none_are_added_twice_or_beside_an_artists() {
        Rig rig = with_helpers(rigged_person());
        const int count = rig.bone_count();
        QVERIFY(add_twist_bones(rig).empty());
        rig.twist_drivers.clear();
        QCOMPARE(count_of(add_twist_bones(rig)), 1);
        for (Bone& bone : rig.skeleton)
            bone.name = "bone" + std::to_string(bone.id);
        QCOMPARE(count_of(add_twist_bones(rig)), 1);
        QCOMPARE(rig.bone_count(), count);

        Rig free = tube(3);
        QCOMPARE(count_of(add_twist_bones(free)), 1);
        QCOMPARE(free.bone_count(), 3);
    }

    void paint_locks_and_rigid_pieces_keep_their_weights() {
        Dice dice(4);
        Rig plain = rigged_person();
        const int skin_count = plain.mesh.vertex_count();
        const int forearm = find_role(plain.skeleton, left_forearm);
        const int hand = find_role(plain.skeleton, left_hand);
        Mesh shield = tube(1).mesh;
        shield.positions = (0.2 * shield.positions).colwise() + plain.skeleton[hand].joint;
        plain.mesh = joined(plain.mesh, shield);
        plain.weights = SkinWeights(plain.mesh.vertex_count(), plain.weights.limit());
        for (int vertex = 0; vertex < plain.mesh.vertex_count(); ++vertex) {
            if (vertex < skin_count)
                plain.weights.copy(vertex, rigged_person().weights, vertex);
            else
                plain.weights.set_rigid(vertex, forearm);
            plain.painted.push_back(vertex < skin_count && dice.chance(0.3));
        }
        const int thigh = find_role(plain.skeleton, {BodyPart::Thigh, Side::Left});
        plain.skeleton[thigh].locks.weights = plain.skeleton[hand].locks.weights = true;
        Rig rig = plain;
        QCOMPARE(count_of(add_twist_bones(rig)), 2);
        validate(rig, "rig");
        QCOMPARE(rig.bone_count(), plain.bone_count() + helpers_of_a_body - 2);
        for (int vertex = 0; vertex < plain.mesh.vertex_count(); ++vertex) {
            if (plain.painted[vertex] || vertex >= skin_count)
                QVERIFY(std::ranges::equal(rig.weights[vertex], plain.weights[vertex]));
            for (const int bone : {thigh, hand})
                VERIFY_BELOW(std::abs(rig.weights.weight(vertex, bone) - plain.weights.weight(vertex, bone)), 1e-4);
        }
    }

    void removing_them_gives_the_rig_back() {
        Rig plain = with_random_clip(rigged_person(), 3, 1);
        plain.saved_pose = with_turned_wrist(plain);
        const JobResult added = add_twist_bones_to(with_rigs({}, {plain}));
        QVERIFY(added.warnings.empty());
        Rig sorted = *added.project.rig;
        VERIFY_BELOW(gap(skin(sorted, sorted.saved_pose), driven_skin(sorted, plain.saved_pose)), 1e-9);
        sort_bones(sorted);
        const Rig back = *remove_twist_bones_from(with_rigs({}, {sorted})).project.rig;
        validate(back, "rig");
        QVERIFY(back.bone_count() == plain.bone_count() && back.twist_drivers.empty());
        VERIFY_BELOW(gap(skin(back, back.clips.back().keys[2].pose), skin(plain, plain.clips.back().keys[2].pose)),
                     1e-4);
    }

    void an_export_keys_them_in_every_clip() {
        const Scratch folder;
        for (const bool has_them : {false, true}) {
            Rig rig = has_them ? with_helpers(rigged_person()) : rigged_person();
            const Pose pose = with_turned_wrist(rig);
            rig.clips = {{"turn", {{0, pose}, {1, pose}}}};
            StagedFiles files;
            Warnings warnings;
            stage_export(rig, folder / "rig.glb", {.twist_bones = !has_them, .naming = Naming::Unreal}, files,
                         warnings);
            files.commit();
            QVERIFY(warnings.empty());
            const Rig read = load_rig(folder / "rig.glb", {}, warnings);
            QVERIFY(find_bone(read.skeleton, "lowerarm_twist_01_l") >= 0);
            QCOMPARE(find_role(read.skeleton, left_hand), find_bone(read.skeleton, "hand_l"));
            VERIFY_BELOW(unordered_gap(skin(read, read.clips[0].keys[0].pose), driven_skin(with_helpers(rig), pose)),
                         1e-4);
        }
    }
};

MARROW_TEST_CLASS(TwistBonesTest);
#include "twist_bones_test.moc"
