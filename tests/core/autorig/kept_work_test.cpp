#include "core/autorig/kept_work.h"

#include "core/anatomy/twist_bones.h"
#include "core/animate/clip_origin.h"
#include "core/base/rotation.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/jobs/animating.h"
#include "core/jobs/limbs.h"
#include "core/jobs/objects.h"
#include "core/jobs/project_rigs.h"
#include "core/jobs/rigging.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/weight_painter.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/animals.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

int left(const Rig& rig, BodyPart part) {
    return find_role(rig.skeleton, {part, Side::Left});
}

/// The weight of the bone with this id on each vertex.
Eigen::VectorXf weights_of(const Rig& rig, int id) {
    Eigen::VectorXf weights(rig.mesh.vertex_count());
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
        weights[vertex] = rig.weights.weight(vertex, find_bone_id(rig.skeleton, id));
    return weights;
}

/// With one of each kind of work.
Project worked_on() {
    Project project = animate_project(outfitted_project(), std::array{MotionChoice("walk")}, {.mirrors = true}).project;
    ObjectRule staff = find_object(project, "Staff");
    staff.use = ObjectUse::Attached;
    staff.bone_id = find_bone_to_attach(project, "left_hand");
    return with_each_rig(with_object_rule(project, staff), [](Rig rig) {
        rig = rename_bone(rig, left(rig, BodyPart::Hand), "grip.L", Sides::Both);
        rig = split_bone(rig, left(rig, BodyPart::Forearm), Sides::Both);
        rig = delete_bone(rig, left(rig, BodyPart::Toes), Sides::Both);
        rig = set_locks(rig, find_role(rig.skeleton, {BodyPart::Neck}), false, true);
        add_twist_bones(rig);
        set_weight(rig, vertices_named(rig.mesh, "Plait"), left(rig, BodyPart::Shoulder), 0.75F);
        Pose pose(rig.skeleton.size());
        pose[left(rig, BodyPart::UpperArm)].rotation = Eigen::AngleAxisd(1, Vec3::UnitZ());
        return key_pose(rig, "salute", 0, pose);
    });
}

} // namespace

class KeptWorkTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void all_work_outlives_any_change_of_the_rigging() {
        const Project before = parse_project(serialise_project(worked_on()), "saved");
        const Rig& old = *before.rig;
        const std::vector<BodyMarker> markers = markers_of(find_marked_joints(before, source_models()));
        const Vec3 knee = std::ranges::find(markers, "left_knee", &BodyMarker::name)->place;
        std::vector<Project> changes(3, before);
        changes[1].rigging->stance = Stance::A;
        changes[2].learning.bones = 22;
        changes.push_back(with_markers(before, std::array{BodyMarker{"left_knee", knee - Vec3(0, 0.06, 0)}}));
        for (const Project& changed : changes) {
            const RiggingResult result = rig_project(changed, source_models());
            const Rig& rig = *result.project.rig;
            validate(rig, "rig");
            QCOMPARE(std::ranges::count(result.warnings, WarningKind::LostEdits, &Warning::kind), 0);
            QCOMPARE(rig.skeleton[left(rig, BodyPart::Hand)].name, "grip.L");
            QVERIFY(rig.skeleton[rig.skeleton[left(rig, BodyPart::Hand)].parent].is_added);
            QCOMPARE(left(rig, BodyPart::Toes), -1);
            QCOMPARE(rig.twist_drivers.size(), old.twist_drivers.size());
            QCOMPARE(rig.painted, old.painted);
            for (const Bone& bone : old.skeleton) {
                if (bone.is_added || bone.locks.weights)
                    VERIFY_BELOW((weights_of(rig, bone.id) - weights_of(old, bone.id)).cwiseAbs().maxCoeff(), 1e-5);
            }
            for (const int vertex : vertices_named(rig.mesh, "Plait")) { // With fewer bones, it may inherit more.
                const float painted = rig.weights.weight(vertex, left(rig, BodyPart::Shoulder));
                QVERIFY(qFuzzyCompare(painted, 0.75F) || (changed.learning.bones && painted > 0.75F));
            }
            for (const int vertex : vertices_named(rig.mesh, "Staff"))
                QCOMPARE(rig.weights.weight(vertex, left(rig, BodyPart::Hand)), 1.0F);
            QVERIFY(rig.find_clip("walk")->settings.mirrors);
            const auto salute = [](const Rig& own) { return skin(own, own.find_clip("salute")->keys[0].pose); };
            VERIFY_BELOW(gap(salute(rig), salute(old)), 0.03);
        }
    }

    void a_moved_joint_stays_until_its_marker_is_moved() {
        const Vec3 lower(0, -0.07, 0);
        Project project = with_each_rig(outfitted_project(), [&](const Rig& rig) {
            return move_joint(rig, left(rig, BodyPart::Shin), rig.skeleton[left(rig, BodyPart::Shin)].joint + lower);
        });
        const auto knee_of = [](const Project& own) { return own.rig->skeleton[left(*own.rig, BodyPart::Shin)].joint; };
        const Vec3 moved = knee_of(project);
        project = rig_project(project, source_models()).project;
        VERIFY_BELOW((knee_of(project) - moved).norm(), 1e-3);
        project = with_markers(project, std::array{BodyMarker{"left_knee", moved - 2 * lower}});
        VERIFY_BELOW(moved.y() + 0.1, knee_of(rig_project(project, source_models()).project).y());
    }

    void an_attached_object_keeps_its_shape_through_the_stance() {
        const Project attached = worked_on();
        const std::vector<int> staff = vertices_named(outfitted_person(), "Staff");
        const Points given = gather(outfitted_person().positions, staff);
        for (const Project& project : {attached, rig_project(attached, source_models()).project}) {
            const Points stood = gather(project.rig->mesh.positions, staff);
            VERIFY_BELOW(gap(rigid_motion(given, stood) * given, stood), 1e-4);
        }
    }

    void a_creatures_moved_marker_adds_no_bone() {
        Project project;
        project.examples = one_example(bird().mesh, "bird");
        project = rig_project(project, source_models()).project;
        const Bone foot = project.rig->skeleton[left(*project.rig, BodyPart::Foot)];
        const Vec3 goal = foot.joint + 0.12 * diagonal(project.rig->mesh.positions) * Vec3::UnitZ();
        const Project moved =
            with_each_rig(project, [&](const Rig& rig) { return move_joint(rig, left(rig, BodyPart::Foot), goal); });
        const Rig rig = *rig_project(moved, source_models()).project.rig;
        QCOMPARE(rig.bone_count(), project.rig->bone_count());
        VERIFY_BELOW((rig.skeleton[left(rig, BodyPart::Foot)].joint - goal).norm(), 1e-3);
    }

    void a_chosen_limb_kind_stays() {
        Project project;
        project.examples = one_example(bird().mesh, "bird");
        project = with_limb_kind(rig_project(project, source_models()).project, "left wing", LimbKind::Fin);
        project.detail = 0.8;
        const Skeleton skeleton = rig_project(project, source_models()).project.rig->skeleton;
        QVERIFY(find_role(skeleton, {BodyPart::Fin, Side::Right}) >= 0);
        QCOMPARE(find_role(skeleton, {BodyPart::Wing, Side::Left}), -1);
    }

    void what_cannot_be_kept_is_named() {
        Rig rig = rigged_person();
        std::vector<Warning> warnings;
        keep_work(rig, *worked_on().rig, {.shares_vertices = false}, warnings);
        QCOMPARE(warnings.at(0).kind, WarningKind::LostEdits);
        VERIFY_MENTIONS(warnings[0].cause.c_str(),
                        "painted weights, edited bones, attached objects and clip \"salute\"");
        QVERIFY(rig.find_clip("walk") != nullptr);
    }

    void any_settings_of_a_clip_can_be_taken_back() {
        Dice dice(5);
        const Rig made =
            with_clip_from(rigged_person(), std::make_shared<const ClipOrigin>(ClipOrigin{"walk"}), "walk", {});
        Rig own = made;
        own.clips[0].settle();
        for (const Rig& first : {made, own}) {
            Project project;
            project.rig = std::make_shared<const Rig>(first);
            for (int trial = 0; trial < 6; ++trial) {
                const ClipSettings settings{dice.chance(0.5), dice.chance(0.5), dice.chance(0.5), dice.chance(0.5),
                                            std::pair(dice.between(0, 0.4), dice.between(0.6, 1))};
                project.rig = std::make_shared<const Rig>(with_clip_settings(*project.rig, "walk", settings));
                project = parse_project(serialise_project(project), "saved");
                QVERIFY(project.rig->clips[0].settings == settings);
                VERIFY_BELOW(
                    std::abs(project.rig->clips[0].keys.back().time - settings.trim->second + settings.trim->first),
                    1e-9);
            }
            const Rig back = with_clip_settings(*project.rig, "walk", {});
            QCOMPARE(back.clips[0].keys.size(), first.clips[0].keys.size());
            VERIFY_BELOW(gap(skin(back, back.clips[0].keys.back().pose), skin(first, first.clips[0].keys.back().pose)),
                         1e-6);
        }
    }

    void root_motion_is_each_clips_own() {
        const auto walk = std::make_shared<const ClipOrigin>(ClipOrigin{"walk"});
        const Rig rig =
            with_clip_from(with_clip_from(rigged_person(), walk, "carried", {.root_motion = true}), walk, "plain", {});
        const Scratch scratch;
        export_rig(rig, scratch / "rig.glb");
        Warnings warnings;
        const Rig read = load_rig(scratch / "rig.glb", {}, warnings);
        const int root = find_bone(read.skeleton, "root_motion");
        VERIFY_BELOW(0.5, read.find_clip("carried")->keys.back().pose.at(root).translation.norm());
        VERIFY_BELOW(read.find_clip("plain")->keys.back().pose.at(root).translation.norm(), 1e-6);
    }
};

MARROW_TEST_CLASS(KeptWorkTest);
#include "kept_work_test.moc"
