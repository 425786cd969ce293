#include "core/anatomy/standard_skeleton.h"
#include "core/animate/built_in_motions.h"
#include "core/animate/clip_edits.h"
#include "core/animate/springs.h"
#include "core/base/rotation.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/io/motion/motion_files.h"
#include "core/jobs/animating.h"
#include "core/rig/edit/root_motion.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/animals.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

Vec3 tip_in(const Rig& rig, const Pose& pose, int bone) {
    return skinning_transforms(rig.skeleton, pose)[bone] * rig.skeleton[bone].tail();
}

/// The sample person, with a braid that hangs a little behind the back.
Rig with_braid() {
    Rig rig = rigged_person();
    const int head = find_role(rig.skeleton, {BodyPart::Head});
    const Vec3 top = rig.skeleton[head].joint + Vec3(0, 0.05, -0.2);
    const Vec3 step(0, -0.17, 0);
    add_chain(rig.skeleton, head, BodyPart::Hair, Side::Centre,
              std::array<Vec3, 4>{top, top + step, top + 2 * step, top + 3 * step});
    return rig;
}

} // namespace

class ClipEditsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_loop_closes_any_seam_and_keeps_the_start() {
        for (unsigned seed = 0; seed < 8; ++seed) {
            Rig rig = with_random_clip(tube(4), 6, 0.5, seed);
            for (Key& key : rig.clips[0].keys)
                key.pose[0].rotation.setIdentity();
            const Clip loop = looped(rig, rig.clips[0]);
            VERIFY_BELOW(gap(skin(rig, loop.keys[0].pose), skin(rig, rig.clips[0].keys[0].pose)), 1e-9);
            const Clip still = held_in_place(rig, loop);
            VERIFY_BELOW(gap(skin(rig, still.keys.back().pose), skin(rig, still.keys[0].pose)), 1e-9);
        }
    }

    void a_mirrored_clip_is_the_clip_in_a_mirror() {
        const Rig rig = with_random_clip(bird(), 3, 0.5);
        const Clip other = mirrored(rig, rig.clips[0]);
        for (int bone = 0; bone < rig.bone_count(); ++bone)
            VERIFY_BELOW((Plane().reflect(tip_in(rig, other.keys[2].pose, bone)) -
                          tip_in(rig, rig.clips[0].keys[2].pose, rig.skeleton[bone].twin))
                             .norm(),
                         1e-6);
    }

    void a_new_clip_is_trimmed_and_starts_at_the_origin() {
        Project project;
        project.rig = std::make_shared<const Rig>(rigged_person());
        const std::array walk{MotionChoice("walk")};
        const Clip clip = animate_project(project, walk, {.trim = std::pair(0.5, 1.25)}).project.rig->clips.at(0);
        QVERIFY(clip.keys.back().time == 0.75 && std::abs(clip.keys[0].pose[0].translation.z()) < 1e-9);
        VERIFY_MENTIONS(refusal([&] { animate_project(project, walk, {.trim = std::pair(5.0, 6.0)}); }), "2.2 seconds");
    }

    void the_root_takes_the_turn_and_no_vertex_moves() {
        const Rig turning = with_built_in_motion(rigged_person(), "turn", "turn", false);
        Rig rooted = turning;
        add_root_motion(rooted, RootTurn::Heading);
        const Vec3 turn = rotation_vector(rooted.clips[0].keys.back().pose[0].rotation);
        VERIFY_BELOW((turn - Vec3(0, std::numbers::pi / 2, 0)).norm(), 0.05);
        for (std::size_t key = 0; key < turning.clips[0].keys.size(); key += 7)
            VERIFY_BELOW(
                gap(skin(rooted, rooted.clips[0].keys[key].pose), skin(turning, turning.clips[0].keys[key].pose)),
                1e-6);
    }

    void a_take_called_mixamo_is_named_after_its_file() {
        const Scratch scratch;
        export_rig(with_built_in_motion(rigged_person(), "wave", "mixamo.com", true), scratch / "Happy Wave.glb");
        Warnings warnings;
        for (const char* take : {"", "mixamo.com", "Happy Wave"})
            QCOMPARE(load_motion(scratch / "Happy Wave.glb", take, warnings).clips.at(0).name, "Happy Wave");
    }

    void springs_swing_alike_at_any_size_and_still_loop() {
        std::vector<Vec3> tips;
        for (const double scale : {1, 100}) {
            Rig rig =
                transformed(with_built_in_motion(with_braid(), "run", "run", false), Transform(Eigen::Scaling(scale)));
            const Clip stiff = rig.clips[0];
            QVERIFY(add_springs(rig).empty() && rig.springs.size() == 3);
            bake_springs(rig);
            const int end = rig.bone_count() - 1;
            const std::vector<Key>& keys = rig.clips[0].keys;
            tips.emplace_back(tip_in(rig, keys[10].pose, end) / scale);
            VERIFY_BELOW(0.02 * scale,
                         (tip_in(rig, keys[10].pose, end) - tip_in(rig, stiff.keys[10].pose, end)).norm());
            VERIFY_BELOW(keys[keys.size() - 2].pose[end].rotation.angularDistance(keys[0].pose[end].rotation), 0.25);
        }
        VERIFY_BELOW((tips[0] - tips[1]).norm(), 1e-6);
    }

    void a_spring_stays_out_of_the_body() {
        Rig rig = with_braid();
        add_springs(rig);
        Pose bowed_back(rig.skeleton.size()); // Which would put a stiff braid through the chest.
        bowed_back[find_role(rig.skeleton, {BodyPart::Head})].rotation = Eigen::AngleAxisd(-0.6, Vec3::UnitX());
        const Clip clip{"bow", {{0, Pose(rig.skeleton.size())}, {1, bowed_back}, {3, bowed_back}}};
        const int end = rig.bone_count() - 1;
        const double spine = rig.skeleton[find_role(rig.skeleton, {BodyPart::Spine, Side::Centre, 1})].joint.z();
        SpringSimulation simulation(rig);
        Pose swung;
        for (int frame = 0; frame < 90; ++frame)
            swung = simulation.pose_at(clip, frame / 30.0);
        QVERIFY(tip_in(rig, bowed_back, end).z() > spine);
        VERIFY_BELOW(tip_in(rig, swung, end).z(), spine - 0.08);
    }

    void springs_are_baked_into_an_export_or_missed_aloud() {
        const Scratch scratch;
        Rig rig = with_built_in_motion(with_braid(), "jump", "jump", true);
        add_springs(rig);
        export_rig(rig, scratch / "braid.glb");
        Warnings warnings;
        const Rig read = load_rig(scratch / "braid.glb", {}, warnings);
        const int braid = find_role(read.skeleton, {BodyPart::Hair});
        QVERIFY(std::ranges::any_of(read.clips.at(0).keys, [&](const Key& key) {
            return rotation_vector(key.pose.at(braid).rotation).norm() > 0.1;
        }));
        Rig bald = rigged_person();
        VERIFY_MENTIONS(QString::fromStdString(add_springs(bald).at(0).cause), "Nothing swings");
    }
};

MARROW_TEST_CLASS(ClipEditsTest);
#include "clip_edits_test.moc"
