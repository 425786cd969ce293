#include "core/anatomy/anatomy.h"
#include "core/anatomy/bone_axes.h"
#include "core/base/rotation.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/restructure.h"
#include "core/rig/skinning/linear_approximation.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// The smallest cross-section of the tube, as a part of its own.
double thinnest_section(const Points& posed, int around) {
    double least = 1;
    for (int first = 0; first < count_of(posed); first += around) {
        const Points ring = posed.middleCols(first, around);
        least = std::min(least, (ring.colwise() - ring.rowwise().mean()).squaredNorm() / around / 0.0625);
    }
    return least;
}

Rig twisted_tube(double radians) {
    Rig rig = tube(2, 24);
    Pose pose(2);
    pose[1].rotation = from_rotation_vector({0, radians, 0});
    rig.set_clip({"twist", {{0, pose}}});
    return rig;
}

} // namespace

class SkinningTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_half_turn_keeps_its_volume_where_linear_skinning_collapses() {
        const Rig rig = twisted_tube(std::numbers::pi);
        const Pose& pose = rig.clips[0].keys[0].pose;
        VERIFY_BELOW(thinnest_section(skin(rig, pose, Skinning::Linear), 12), 0.05);
        VERIFY_BELOW(0.9, thinnest_section(skin(rig, pose, Skinning::SwingTwist), 12));
        VERIFY_BELOW(0.9, thinnest_section(skin(rig, pose, Skinning::DualQuaternion), 12));
    }

    void twist_bones_keep_the_volume_under_linear_skinning() {
        Rig rig = twisted_tube(3);
        rig.skinning = Skinning::SwingTwist;
        const LinearApproximation plain = approximate_linearly(rig, false);
        const LinearApproximation helped = approximate_linearly(rig, true);
        VERIFY_BELOW(helped.error_percent, 0.2 * plain.error_percent);
        VERIFY_BELOW(0.8, thinnest_section(skin(helped.rig, helped.rig.clips[0].keys[0].pose), 12));
    }

    void all_models_agree_on_rigid_vertices() {
        Rig rig = with_random_clip(small_fox(), 6, 1.5);
        rig.weights = rig.weights.with_limit(1);
        for (const Key& key : rig.clips[0].keys) {
            for (const Skinning model : {Skinning::DualQuaternion, Skinning::SwingTwist})
                VERIFY_BELOW(gap(skin(rig, key.pose, model), skin(rig, key.pose, Skinning::Linear)), 1e-9);
        }
    }

    void swing_twist_is_linear_without_twist() {
        const Rig rig = tube(3);
        Pose pose(3);
        pose[1].rotation = from_rotation_vector({1, 0, 0.4});
        pose[2].rotation = from_rotation_vector({-0.3, 0, 1});
        VERIFY_BELOW(gap(skin(rig, pose, Skinning::SwingTwist), skin(rig, pose, Skinning::Linear)), 1e-9);
    }

    void poses_survive_transforms_rerooting_and_new_axes() {
        const Rig rig = with_random_clip(small_fox(), 3, 1);
        const Transform similarity =
            Eigen::Translation3d(5, 0, 1) * from_rotation_vector({1, 2, 0}) * Eigen::Scaling(30.0);
        const Points expected = skin(rig, rig.clips[0].keys[2].pose);
        const Rig moved = transformed(rig, similarity);
        VERIFY_BELOW(gap(skin(moved, moved.clips[0].keys[2].pose), similarity * expected), 1e-9);
        for (int bone = 0; bone < rig.bone_count(); bone += 4) {
            Rig changed = rig;
            reroot(changed, bone, rig.skeleton[bone].tail());
            orient_bones(changed);
            QCOMPARE(changed.skeleton[0].id, rig.skeleton[bone].id);
            VERIFY_BELOW(gap(skin(changed, changed.clips[0].keys[2].pose), expected), 1e-9);
        }
    }

    void a_bone_runs_along_y_and_bends_about_x() {
        Rig rig = tube(3);
        const Vec3 hinge = Vec3(1, 0, 1).normalized();
        Pose pose(3);
        pose[1].rotation = from_rotation_vector(0.8 * hinge);
        rig.set_clip({"bend", {{0, pose}}});
        orient_bones(rig);
        VERIFY_BELOW((rig.skeleton[1].tail() - rig.skeleton[2].joint).norm(), 1e-9);
        VERIFY_BELOW((rig.skeleton[1].axes * Vec3::UnitX() - hinge).norm(), 1e-6);
    }

    void bones_are_named_from_the_shape_whichever_way_it_faces() {
        for (const double heading : {0.0, 1.2, std::numbers::pi}) {
            Rig rig = transformed(small_fox(), Transform(from_rotation_vector({0, heading, 0})));
            for (Bone& bone : rig.skeleton)
                bone.twin = -1;
            name_bones(rig, find_anatomy(rig, Vec3::UnitY()));
            for (const char* name : {"tail_02", "hind_leg_02.L", "front_leg_04.R", "neck_01"})
                QCOMPARE(find_bone(rig.skeleton, name), find_bone(small_fox().skeleton, name));
            QCOMPARE(rig.skeleton[0].name, "pelvis");
        }
    }

    void a_shape_with_no_limbs_gets_neutral_names() {
        Rig rig = tube(4);
        name_bones(rig, find_anatomy(rig, Vec3::UnitY()));
        QVERIFY(std::ranges::all_of(
            rig.skeleton, [](const Bone& bone) { return bone.name == "root" || bone.name.starts_with("bone_"); }));
    }

    void a_thigh_with_no_twin_is_no_pelvis() {
        Dice dice(4);
        for (const std::string side : {".L", ".R", ".L", ".R"}) {
            Rig rig = grow(random_plan(creatures::Kind::Biped, dice), 48);
            for (Bone& bone : rig.skeleton)
                bone.twin = -1;
            rig = merge_into_parent(rig, find_bone(rig.skeleton, "leg_01" + side));
            QCOMPARE(find_anatomy(rig, Vec3::UnitY()).pelvis, 0);
        }
    }

    void a_head_that_hangs_from_one_shoulder_is_no_arm() {
        Dice dice(3);
        for (const std::string side : {".L", ".R", ".L", ".R"}) {
            Rig rig = grow(random_plan(creatures::Kind::Biped, dice), 48);
            const int head = rig.skeleton.at(find_bone(rig.skeleton, "head_01")).id;
            rig.skeleton[find_bone(rig.skeleton, "neck_01")].parent = find_bone(rig.skeleton, "arm_01" + side);
            for (Bone& bone : rig.skeleton)
                bone.twin = -1;
            sort_bones(rig);
            name_bones(rig, find_anatomy(rig, Vec3::UnitY()));
            QCOMPARE(rig.skeleton[find_bone_id(rig.skeleton, head)].name, "head");
        }
    }
};

MARROW_TEST_CLASS(SkinningTest);
#include "skinning_test.moc"
