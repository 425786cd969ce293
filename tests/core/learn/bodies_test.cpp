#include "core/base/rotation.h"
#include "core/learn/learn.h"
#include "core/learn/subjects/bodies.h"
#include "core/rig/shape_space.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/builds.h"
#include "tests/support/check.h"

#include <ranges>

using namespace marrow;
using namespace marrow::testing;

namespace {

double shape_gap(const Points& actual, const Points& expected) {
    return std::sqrt((rigid_motion(actual, expected) * actual - expected).squaredNorm() / count_of(actual)) /
           diagonal(expected);
}

} // namespace

class BodiesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void subjects_share_tree_and_weights_but_not_joints() {
        std::vector<ExampleSet> sets = subjects_of(posed_bodies());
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
        const Rig rig = learn_combined_rig(subjects_of(posed_bodies()), {.bones = 3, .influences = 6}, 5);
        QCOMPARE(rig.bone_count(), 8);
        const ShapeSpace space(rig);
        const Pose& stance = rig.find_clip("pose_04")->keys[0].pose; // Only the first subject stood so.
        const Pose mixed = space.apply(stance, std::array{0.0, 0.0, 1.0, 0.0});
        const Points expected = skin(truths[2], truths[0].clips[0].keys[3].pose);
        const double of_wrong_body = shape_gap(skin(rig, space.apply(stance, std::array{1.0})), expected);
        VERIFY_BELOW(0.02, of_wrong_body);
        VERIFY_BELOW(shape_gap(skin(rig, mixed), expected), of_wrong_body / 2);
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

    void each_joint_of_a_combined_rig_follows_the_build_in_any_order_of_subjects() {
        std::vector<ExampleSet> subjects = subjects_of(posed_bodies());
        for (int turn = 0; turn < 2; ++turn) {
            std::ranges::rotate(subjects, subjects.begin() + 2);
            ExampleSet all(subjects[0].mesh());
            for (const Example& example : subjects | std::views::join)
                all.add(example);
            const Rig rig = learn_combined_rig(subjects, {.bones = 3, .influences = 6}, 5);
            VERIFY_BELOW(fit_errors(rig, all).overall, 0.2);
        }
    }

    void a_combined_rig_is_refined_within_its_tree() {
        const std::vector<ExampleSet> subjects = subjects_of(posed_bodies());
        ExampleSet all(subjects[0].mesh());
        for (const ExampleSet& subject : subjects) {
            for (const Example& example : subject)
                all.add(example);
        }
        const Rig learned = learn_combined_rig(subjects, {.bones = 3, .influences = 6}, 5);
        Rig spoiled = learned;
        spoiled.skeleton[1].name = "Mine";
        WeightMixer mixer;
        for (int vertex = 0; vertex < spoiled.mesh.vertex_count(); ++vertex) {
            mixer.add(learned.weights.leading_bone(vertex), 1);
            mixer.pour(spoiled.weights, vertex);
        }
        const Rig refined = refine_combined_rig(spoiled, subjects, {.influences = 6});
        QCOMPARE(parents_of(refined.skeleton), parents_of(learned.skeleton));
        QCOMPARE(refined.skeleton[1].name, "Mine");
        // Its clips are made anew. One random pose is so like another that either fit may count the two as one.
        QVERIFY(std::abs(count_of(refined.clips) - count_of(learned.clips)) <= 1);
        for (int clip = 0; clip < std::min(count_of(refined.clips), count_of(learned.clips)); ++clip)
            QCOMPARE(refined.clips[clip].name, learned.clips[clip].name);
        VERIFY_BELOW(2 * fit_errors(learned, all).overall, fit_errors(spoiled, all).overall);
        VERIFY_BELOW(fit_errors(refined, all).overall, 1.3 * fit_errors(learned, all).overall);
        VERIFY_MENTIONS(refusal([&] { refine_combined_rig(tube(3), subjects); }), "no combined skeleton");
    }

    void a_pose_that_only_a_later_subject_strikes_gets_a_clip_too() {
        Rig first = tube(3);
        Rig second = transformed(first, Transform(Eigen::Scaling(1.1)));
        const auto bend = [](Rig& rig, const std::vector<double>& angles) {
            rig.clips = {{examples_clip}};
            for (const double angle : angles)
                rig.clips[0].append({{}, {.rotation = from_rotation_vector({angle, 0, 0})}, {}});
        };
        bend(first, {0, 0.8, -0.8});
        bend(second, {0, -0.8, 1.6});
        const Rig rig = learn_combined_rig(subjects_of(std::array{first, second}), {.bones = 2}, 2);
        QVERIFY(rig.find_clip("pose_04") != nullptr && rig.find_clip("pose_05") == nullptr);
        const Pose mixed = ShapeSpace(rig).apply(rig.find_clip("pose_04")->keys[0].pose, std::array{1.0});
        VERIFY_BELOW(shape_gap(skin(rig, mixed), skin(first, second.clips[0].keys[2].pose)), 0.02);
    }

    /// A shape bone that turned far would be turned back by the pose bones, and spoil every other subject's poses.
    void no_body_or_trait_holds_a_pose() {
        for (const unsigned seed : {1U, 2U, 3U}) {
            const std::vector<Rig> truths = posed_foxes(seed);
            const Rig rig = learn_combined_rig(subjects_of(truths), {.bones = 14, .influences = 6}, 8);
            const ShapeSpace space(rig);
            for (int body = 0; body < count_of(truths); ++body) {
                const Pose& build = rig.find_clip("body_" + space.names()[body])->keys[0].pose;
                for (const BonePose& bone : build)
                    VERIFY_BELOW(bone.rotation.angularDistance(Quat::Identity()), 0.35);
                for (const int key : {1, 2}) {
                    std::vector<double> shares(truths.size());
                    shares[body] = 1;
                    VERIFY_BELOW(shape_gap(skin(rig, space.apply(rig.clips[0].keys[key].pose, shares)),
                                           skin(truths[body], truths[0].clips[0].keys[key].pose)),
                                 0.02);
                }
            }
            for (const double deviation : {-2.0, 2.0})
                VERIFY_BELOW(shape_gap(skin(rig, space.apply(Pose(rig.skeleton.size()), {}, std::array{deviation})),
                                       rig.mesh.positions),
                             0.08);
        }
    }
};

MARROW_TEST_CLASS(BodiesTest);
#include "bodies_test.moc"
