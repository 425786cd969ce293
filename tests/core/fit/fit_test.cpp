#include "core/base/rotation.h"
#include "core/fit/fit_motion.h"
#include "core/fit/pose/fit_poses.h"
#include "core/fit/pose/inverse_kinematics.h"
#include "core/fit/pose/pose_solver.h"
#include "core/fit/pose/skin_jacobian.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

double rms_percent(const Points& actual, const Points& expected) {
    return 100 * std::sqrt((actual - expected).squaredNorm() / count_of(actual)) / diagonal(expected);
}

/// The fox walking, with the clip unknown to the rig that must follow it.
std::vector<Points> walk(int frames) {
    const Rig& fox = small_fox();
    std::vector<Points> poses(frames);
    for (int frame = 0; frame < frames; ++frame)
        poses[frame] =
            skin(fox, fox.clips[0].sample(2.0 * frame / frames / keys_per_second)).colwise() + Vec3(0, 0, 0.02 * frame);
    return poses;
}

Rig fox_without_clips() {
    Rig rig = small_fox();
    rig.clips.clear();
    return rig;
}

/// A cloud of the pose with a hole in its flank, and one point in twenty anywhere.
MotionFrame scan(const Points& pose, Dice& dice) {
    const Points samples = sample_surface(pose, small_fox().mesh.triangles(), 2500);
    const Vec3 hole = bounds(pose).center() + Vec3(0.08, 0.05, 0);
    std::vector<Vec3> points;
    for (const auto& sample : samples.colwise()) {
        if ((sample - hole).norm() > 0.1)
            points.emplace_back(dice.chance(0.05) ? Vec3(bounds(pose).center() + dice.vector(0.7)) : Vec3(sample));
    }
    return {"scan", {Points::Map(points[0].data(), 3, count_of(points))}};
}

} // namespace

class FitTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void frames_are_fitted_by_the_rigs_own_skinning() {
        for (const Skinning model : {Skinning::Linear, Skinning::DualQuaternion, Skinning::SwingTwist}) {
            Rig rig = with_random_clip(tube(4), 3, 0.9);
            rig.skinning = model;
            for (const Key& key : rig.clips[0].keys) {
                const Points frame = skin(rig, key.pose);
                VERIFY_BELOW(gap(skin(rig, fit_poses(rig, std::array{&frame})[0]), frame), 2e-4);
            }
        }
    }

    void derivatives_match_finite_differences_data() {
        QTest::addColumn<int>("model");
        QTest::newRow("linear") << static_cast<int>(Skinning::Linear);
        QTest::newRow("swing-twist") << static_cast<int>(Skinning::SwingTwist);
    }

    void derivatives_match_finite_differences() {
        QFETCH(int, model);
        Rig rig = with_random_clip(small_fox(), 2, 0.9);
        rig.skinning = static_cast<Skinning>(model);
        // The twist weights are another vertex's, so that the two sets differ.
        std::vector<int> shifted = all_indices(rig.mesh.vertex_count());
        std::ranges::rotate(shifted, shifted.begin() + 40);
        rig.swing_twist =
            std::make_shared<SwingTwistWeights>(SwingTwistWeights{rig.weights, rig.weights.gathered(shifted)});
        const Pose& pose = rig.clips[0].keys[1].pose;
        const SkinJacobian jacobian(rig, pose);
        std::vector<std::pair<int, SkinJacobian::Block>> blocks;
        constexpr double nudge = 1e-6;
        for (int unknown = 0; unknown < rig.bone_count() * SkinJacobian::unknowns; unknown += 3) {
            const int bone = unknown / SkinJacobian::unknowns;
            const auto moved = [&](double amount) {
                const Eigen::VectorXd step =
                    amount * Eigen::VectorXd::Unit(SkinJacobian::unknowns, unknown % SkinJacobian::unknowns);
                Rig changed = rig;
                Pose posed = pose;
                SkinJacobian::apply(step.head<6>(), posed[bone]);
                SkinJacobian::apply(step.tail<5>(), changed.skeleton[bone]);
                return skin(changed, posed);
            };
            const Points numeric = (moved(nudge) - moved(-nudge)) / (2 * nudge);
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); vertex += 23) {
                jacobian.linearise(vertex, blocks);
                const auto block = std::ranges::find(blocks, bone, &std::pair<int, SkinJacobian::Block>::first);
                const Vec3 analytic =
                    block == blocks.end() ? Vec3::Zero() : Vec3(block->second.col(unknown % SkinJacobian::unknowns));
                VERIFY_BELOW((analytic - numeric.col(vertex)).norm(), 2e-5);
            }
        }
    }

    void moments_track_the_error_and_misplaced_joints_are_found() {
        const Rig rig = transformed(with_random_clip(tube(4), 20, 0.7), Transform(Eigen::Scaling(0.25)));
        const ExampleSet examples = examples_of(rig);
        std::vector<const Points*> frames;
        for (const Example& example : examples)
            frames.push_back(example.positions.get());
        const int vertices = rig.mesh.vertex_count();
        Body body{std::make_shared<Frames>(frames, all_indices(vertices)), to_floats(rig.mesh.positions), {}, {}};
        Dice dice(1);
        for (const Bone& bone : rig.skeleton)
            body.joints.emplace_back(bone.joint + dice.vector(0.04));
        const std::vector<int> parents = parents_of(rig.skeleton);
        const std::vector modes(4, BoneMode::Jointed);
        const std::vector masses(vertices, 1.0F / static_cast<float>(vertices));
        body.motion = fit_rigid_parts(body, parents, rig.weights);
        close_joints(body, parents, modes);
        Moments moments = measure_moments(body, rig.weights, masses);
        const double before = moments.error;
        solve_poses(body, parents, modes, moments, {.steps = 20, .centring = 0});
        VERIFY_BELOW(std::abs(moments.error - measure_moments(body, rig.weights, masses).error), 1e-4 * before);
        for (int bone = 1; bone < 4; ++bone)
            VERIFY_BELOW((body.joints[bone] - rig.skeleton[bone].joint).norm(), 1e-3);
    }

    void a_limb_reaches_its_goal_and_the_body_stays() {
        const Skeleton& skeleton = small_fox().skeleton;
        const int paw = find_bone(skeleton, "front_leg_04.L");
        const Vec3 goal = skeleton[paw].tail() + Vec3(0.03, 0.12, 0.1);
        const Pose pose = reach(skeleton, Pose(skeleton.size()), paw, skeleton[paw].tail(), goal);
        VERIFY_BELOW((skinning_transforms(skeleton, pose)[paw] * skeleton[paw].tail() - goal).norm(), 1e-3);
        QVERIFY(pose[find_bone(skeleton, "spine_03")].rotation.vec().isZero());
    }

    void registered_frames_are_fitted_despite_outliers() {
        const std::vector<Points> truth = walk(20);
        std::vector<MotionFrame> frames;
        Dice dice(4);
        for (Points pose : truth) {
            for (int vertex = 0; vertex < count_of(pose); vertex += 50)
                pose.col(vertex) += dice.vector(0.5);
            frames.push_back({"frame", {pose, small_fox().mesh.surface}});
        }
        const FittedMotion motion = fit_motion(small_fox(), frames);
        QVERIFY(!motion.tracked);
        for (int frame = 0; frame < count_of(truth); ++frame)
            VERIFY_BELOW(rms_percent(skin(small_fox(), motion.clip.keys[frame].pose), truth[frame]), 0.1);
    }

    void clouds_are_tracked_and_a_bad_frame_is_marked() {
        const std::vector<Points> truth = walk(12);
        Dice dice(5);
        std::vector<MotionFrame> frames(truth.size());
        std::ranges::transform(truth, frames.begin(), [&](const Points& pose) { return scan(pose, dice); });
        for (auto point : frames[6].mesh.positions.colwise())
            point = dice.vector(1);
        const FittedMotion motion = fit_motion(fox_without_clips(), frames);
        for (int frame = 0; frame < count_of(truth); ++frame) {
            QCOMPARE(motion.clip.keys[frame].lost, frame == 6);
            VERIFY_BELOW(rms_percent(skin(small_fox(), motion.clip.keys[frame].pose), truth[frame]),
                         frame == 6 ? 2.5 : 1);
        }
    }

    void landmarks_start_a_character_that_is_upside_down() {
        const Points truth = Transform(from_rotation_vector({0.4, 1, 2.8})) * walk(4)[1];
        const int last = count_of(truth) - 1;
        MotionOptions options;
        for (int vertex = 0; vertex <= last; vertex += last / 7)
            options.landmarks.emplace_back(vertex, vertex - 1 < 0 ? 0 : vertex - 1);
        std::vector<int> all_but_first = all_indices(last + 1);
        all_but_first.erase(all_but_first.begin());
        const FittedMotion motion =
            fit_motion(fox_without_clips(), std::array{MotionFrame{"cloud", {gather(truth, all_but_first)}}}, options);
        VERIFY_BELOW(rms_percent(skin(small_fox(), motion.clip.keys[0].pose), truth), 1);
    }

    void empty_frames_and_stray_landmarks_are_refused() {
        const Rig rig = tube(2);
        VERIFY_MENTIONS(refusal([&] {
                            fit_motion(rig, std::array{MotionFrame{"void", {}}});
                        }),
                        "void: has no vertices");
        for (const std::pair<int, int>& landmark : {std::pair(-1, 0), {0, -1}, {9999, 0}, {0, 9999}})
            VERIFY_MENTIONS(
                refusal([&] {
                    fit_motion(rig, std::array{MotionFrame{"scan", tube(3).mesh}}, {.landmarks = {landmark}});
                }),
                "out of range");
    }

    void smoothing_steadies_a_jittery_capture() {
        const Rig rig = with_random_clip(tube(2), 30, 0.05);
        std::vector<MotionFrame> frames;
        for (const Example& example : examples_of(rig))
            frames.push_back({example.name, {*example.positions, rig.mesh.surface}});
        const auto jitter = [&](double smoothing) {
            const Clip clip = fit_motion(rig, frames, {.smoothing = smoothing}).clip;
            double sum = 0;
            for (std::size_t key = 1; key < clip.keys.size(); ++key)
                sum += clip.keys[key].pose[1].rotation.angularDistance(clip.keys[key - 1].pose[1].rotation);
            return sum;
        };
        VERIFY_BELOW(jitter(1), 0.4 * jitter(0));
    }
};

MARROW_TEST_CLASS(FitTest);
#include "fit_test.moc"
