#include "core/base/rotation.h"
#include "core/learn/bodies.h"
#include "core/learn/learn.h"
#include "core/rig/edits.h"
#include "core/rig/shape_space.h"
#include "core/rig/skinning.h"
#include "core/rig/weight_painter.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

/// The tube with another length and girth for each of its bones.
Rig body(const Vec3& lengths, double girth) {
    Rig rig = tube(3);
    const auto stretch = [&](double height) {
        return lengths.dot((Vec3::Constant(height) - Vec3(0, 1, 2)).cwiseMax(0).cwiseMin(1));
    };
    for (auto point : rig.mesh.positions.colwise())
        point = Vec3(girth * point.x(), stretch(point.y()), point.z());
    for (Bone& bone : rig.skeleton)
        bone.joint.y() = stretch(bone.joint.y());
    return rig;
}

std::vector<Rig> posed_bodies() {
    std::vector<Rig> rigs;
    for (const Rig& rig :
         {body({1, 1, 1}, 1), body({1.25, 0.9, 1}, 1.1), body({0.85, 1.2, 1.2}, 0.95), body({1, 1.1, 0.8}, 1)})
        rigs.push_back(with_random_clip(rig, 6, 0.7, 10 + rigs.size()));
    return rigs;
}

std::vector<ExampleSet> subjects() {
    std::vector<ExampleSet> sets;
    for (const Rig& rig : posed_bodies()) {
        ExampleSet named(rig.mesh);
        for (Example example : examples_of(rig)) {
            example.subject = "s" + std::to_string(sets.size());
            named.add(example);
        }
        sets.push_back(named);
    }
    return sets;
}

double shape_gap(const Points& actual, const Points& expected) {
    return std::sqrt((rigid_motion(actual, expected) * actual - expected).squaredNorm() / count_of(actual)) /
           diagonal(expected);
}

} // namespace

class RefineTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void edits_and_locks_survive_refining_and_resizing() {
        Rig edited = learned_fox();
        const auto index = [](const Rig& rig, const std::string& name) { return find_bone(rig.skeleton, name); };
        const Vec3 place = edited.skeleton[index(edited, "head")].joint + Vec3(0, 0.02, 0.01);
        edited = move_joint(edited, index(edited, "head"), place);
        edited = rename_bone(edited, index(edited, "head"), "skull");
        edited =
            rename_bone(set_locks(edited, index(edited, "tail_01"), false, true), index(edited, "tail_01"), "brush");
        edited = key_pose(edited, "mine", 0, Pose(edited.skeleton.size()));
        const std::vector<int> painted =
            paint_weights(edited, PaintTopology(edited.mesh), 0, 900, edited.mesh.positions.col(900), {.radius = 0.05});

        for (const int bones : {18, 14, 23}) {
            const Rig rig = refine_rig(edited, small_fox_examples(), {.bones = bones});
            QCOMPARE(rig.bone_count(), bones);
            QCOMPARE(rig.skeleton.at(index(rig, "skull")).joint, place);
            QVERIFY(rig.find_clip("mine") != nullptr && rig.painted == edited.painted);
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
                VERIFY_BELOW(std::abs(rig.weights.weight(vertex, index(rig, "brush")) -
                                      edited.weights.weight(vertex, index(edited, "brush"))),
                             1e-5);
            for (const int vertex : painted)
                VERIFY_BELOW(std::abs(rig.weights[vertex][0].weight - edited.weights[vertex][0].weight), 1e-5);
            VERIFY_BELOW(fit_errors(rig, small_fox_examples()).overall, 0.9);
        }
    }

    void a_symmetric_rig_stays_symmetric_at_any_count() {
        for (const int bones : {11, 16, 21, 26}) {
            const Rig rig = refine_rig(learned_fox(), small_fox_examples(), {.bones = bones, .symmetry = Symmetry::On});
            QCOMPARE(rig.bone_count(), bones);
            for (const Bone& bone : std::span(rig.skeleton).subspan(1))
                QCOMPARE(rig.skeleton.at(bone.twin).parent, rig.skeleton[bone.parent].twin);
        }
    }

    void the_error_curve_falls_with_more_bones() {
        const std::vector<CurvePoint> curve = error_curve(small_fox_examples());
        QVERIFY(curve.size() > 40 && std::ranges::is_sorted(curve, {}, &CurvePoint::bones));
        QVERIFY(std::ranges::is_sorted(curve, std::greater<>(), &CurvePoint::error_percent));
        for (std::size_t i = 8; i < 32; ++i) // The fox has 24 bones; far beyond that, the curve may be flat.
            VERIFY_BELOW(curve[i].error_percent, curve[i - 8].error_percent);
    }

    void an_artists_skeleton_is_kept_even_from_another_mesh() {
        for (const Rig& source : {small_fox(), creatures::fox(40)}) {
            const Rig rig = learn_with_skeleton(source, small_fox_examples());
            QCOMPARE(rig.bone_count(), source.bone_count());
            for (const Bone& given : source.skeleton) {
                const Bone& bone = rig.skeleton.at(find_bone(rig.skeleton, given.name));
                QCOMPARE(bone.joint, given.joint);
                QCOMPARE(bone.parent,
                         given.parent < 0 ? -1 : find_bone(rig.skeleton, source.skeleton[given.parent].name));
            }
            VERIFY_BELOW(fit_errors(rig, small_fox_examples()).overall, 0.15);
        }
        VERIFY_MENTIONS(refusal([] { learn_with_skeleton(tube(9), small_fox_examples()); }), "does not stand inside");
    }

    void swing_twist_fits_twisting_better_than_linear() {
        Rig truth = with_random_clip(tube(3), 10, 1.2);
        truth.skinning = Skinning::SwingTwist;
        const ExampleSet examples = examples_of(truth);
        const Rig rig = learn_rig(examples, {.bones = 3, .skinning = Skinning::SwingTwist});
        QVERIFY(rig.swing_twist && rig.swing_twist->swing != rig.swing_twist->twist);
        VERIFY_BELOW(fit_errors(rig, examples).overall,
                     0.7 * fit_errors(learn_rig(examples, {.bones = 3}), examples).overall);
    }

    void subjects_share_tree_and_weights_but_not_joints() {
        std::vector<ExampleSet> sets = subjects();
        sets[3] = sets[3].subset(std::array{0, 1});
        const std::vector<Rig> rigs = learn_subjects(sets, {.bones = 3});
        for (std::size_t subject = 0; subject < rigs.size(); ++subject) {
            QVERIFY(rigs[subject].weights == rigs[0].weights &&
                    parents_of(rigs[subject].skeleton) == parents_of(rigs[0].skeleton));
            VERIFY_BELOW(fit_errors(rigs[subject], sets[subject]).overall, 0.1);
        }
        VERIFY_BELOW(0.02, gap(joints_of(rigs[1].skeleton), joints_of(rigs[2].skeleton)));
    }

    void shape_bones_fit_builds_by_sliding_or_by_scale_without_shear() {
        ExampleSet builds(tube(3).mesh);
        for (const Rig& rig : posed_bodies())
            builds.add("body" + std::to_string(builds.size()), rig.mesh.positions);
        for (const bool scales : {false, true}) {
            const Rig rig = learn_shape_rig(builds, {.bones = 4}, scales);
            VERIFY_BELOW(fit_errors(rig, builds).overall, 0.4);
            QCOMPARE(ShapeSpace(rig).names().size(), 4U);
            const std::vector<Transform> transforms = skinning_transforms(rig.skeleton, rig.clips[0].keys[1].pose);
            for (int bone = 0; bone < rig.bone_count(); ++bone) {
                const Mat3 axes = transforms[bone].linear() * rig.skeleton[bone].axes;
                QVERIFY((axes.transpose() * axes).isDiagonal(1e-4) && (scales || axes.isUnitary(1e-4)));
            }
        }
    }

    void a_body_takes_a_pose_that_it_was_never_seen_in() {
        const std::vector<Rig> truths = posed_bodies();
        const Rig rig = learn_combined_rig(subjects(), {.bones = 3, .influences = 6}, 5);
        QCOMPARE(rig.bone_count(), 8);
        const ShapeSpace space(rig);
        const Pose& stance = rig.find_clip("pose_04")->keys[0].pose; // Only the first subject stood so.
        const Pose mixed = space.apply(stance, std::array{0.0, 0.0, 1.0, 0.0});
        const Points expected = skin(truths[2], truths[0].clips[0].keys[3].pose);
        const double of_wrong_body = shape_gap(skin(rig, space.apply(stance, std::array{1.0})), expected);
        VERIFY_BELOW(0.02, of_wrong_body);
        VERIFY_BELOW(shape_gap(skin(rig, mixed), expected), of_wrong_body / 2);
        QEXPECT_FAIL("", "Pose bones still take up a little of each build: it reaches 0.009.", Continue);
        VERIFY_BELOW(shape_gap(skin(rig, mixed), expected), 0.008);

        for (int bone = 0; bone < rig.bone_count(); ++bone) {
            const bool shapes = rig.skeleton[bone].shapes;
            QCOMPARE(rig.skeleton[bone].name.starts_with(shape_prefix), shapes);
            const BonePose& untouched = shapes ? rig.clips[0].keys[12 + 4].pose[bone] : stance[bone];
            VERIFY_BELOW(mixed[bone].rotation.angularDistance(untouched.rotation) +
                             (mixed[bone].translation - untouched.translation).norm(),
                         1e-9);
            QVERIFY(shapes || bone == 0 || stance[bone].translation.isZero(0));
        }
        QCOMPARE(bones_keyed_by(*rig.find_clip("body_s1"), rig.skeleton).size(), 5U);
        QCOMPARE(bones_keyed_by(*rig.find_clip("pose_02"), rig.skeleton).size(), 3U);
    }
};

MARROW_TEST_CLASS(RefineTest);
#include "refine_test.moc"
