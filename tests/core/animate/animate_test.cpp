#include "core/animate/animate.h"
#include "core/animate/built_in_motions.h"
#include "core/animate/clip_edits.h"
#include "core/animate/gaits.h"
#include "core/animate/stretch.h"
#include "core/base/rotation.h"
#include "core/io/load/load_asset.h"
#include "core/io/motion/bvh.h"
#include "core/io/motion/motion_files.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

Points joints_in(const Skeleton& skeleton, const Pose& pose) {
    Points joints = joints_of(skeleton);
    const std::vector<Transform> moves = skinning_transforms(skeleton, pose);
    for (int bone = 0; bone < count_of(skeleton); ++bone)
        joints.col(bone) = moves[bone] * skeleton[bone].joint;
    return joints;
}

MotionSource parsed(const std::string& text, Warnings& warnings) {
    return parse_bvh(text, "take.bvh", "take", warnings);
}

const std::string two_joints =
    "HIERARCHY\nROOT Left Hip\n{\nOFFSET 0 1 0\nCHANNELS 6 Xposition Yposition Zposition Yrotation Xrotation "
    "Zrotation\n"
    "JOINT knee {\nOFFSET 0 0 2\nCHANNELS 3 Zrotation Xrotation Yrotation\nEnd Site\n{\nOFFSET 0 0 1\n}\n}\n}\n"
    "MOTION\nFrames: 2\nFrame Time: .5\n5 1 0 90 90 0 0 0 0\n5 1 0 90 0 0 0 0 0\n";

} // namespace

class AnimateTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_walk_survives_any_axis_unit_and_names() {
        const MotionSource walk = human_motion("walk");
        const Rig wanted = with_motion(rigged_person(), walk, walk.clips[0]);
        for (const Transform& space :
             {Transform(Eigen::Scaling(100.0)), Transform(from_rotation_vector({1.5707963, 0, 0}))}) {
            Rig foreign = transformed(Rig{{}, walk.skeleton, {}, walk.clips}, space);
            name_by_roles(foreign.skeleton, Naming::Unreal);
            Warnings warnings;
            const MotionSource read = parsed(bvh_text(foreign.skeleton, foreign.clips[0]), warnings);
            const Rig rig = with_motion(rigged_person(), read, read.clips[0]);
            QVERIFY(warnings.empty());
            for (const double time : {0.0, 0.7, 2.2})
                VERIFY_BELOW(gap(joints_in(rig.skeleton, rig.clips[0].sample(time)),
                                 joints_in(wanted.skeleton, wanted.clips[0].sample(time))),
                             0.02);
        }
    }

    void built_in_motions_loop_on_the_floor() {
        const Rig fox = rig_character(one_example(small_fox().mesh, "fox"), std::nullopt, {body_network()}).rig;
        for (const Rig& body : {rigged_person(), fox}) {
            for (const std::string& name : built_in_motions(body.body)) {
                const Rig rig = with_built_in_motion(body, name, "clip", true);
                validate(rig, name);
                const std::vector<Key>& keys = rig.clips[0].keys;
                const Points first = skin(rig, keys.front().pose);
                const Points last = skin(rig, keys.back().pose);
                VERIFY_BELOW(gap(first, name == "turn" ? Points(rigid_motion(last, first) * last) : last), 0.02);
                QVERIFY(std::ranges::any_of(
                    keys, [&](const Key& key) { return gap(skin(rig, keys[0].pose), skin(rig, key.pose)) > 0.01; }));
                for (std::size_t key = 0; key < keys.size() && name != range_of_motion && name != "jump"; key += 5)
                    VERIFY_BELOW(std::abs(skin(rig, keys[key].pose).row(1).minCoeff()), name == "run" ? 0.16 : 0.04);
            }
        }
        const MotionSource run = human_motion("run");
        VERIFY_MENTIONS(refusal([&] { with_motion(fox, run, run.clips[0]); }), "bone map");
        VERIFY_MENTIONS(refusal([&] { with_built_in_motion(tube(3), "walk", "a", false); }), "range-of-motion");
    }

    void a_planted_foot_stays() {
        const Rig rig = with_built_in_motion(rigged_person(), "walk", "walk", false);
        const int foot = find_role(rig.skeleton, {BodyPart::Foot, Side::Left});
        const auto place = [&](double time) -> Vec3 {
            return joints_in(rig.skeleton, rig.clips[0].sample(time)).col(foot);
        };
        VERIFY_BELOW((place(0.33) - place(0.13)).norm(), 0.012);
        QVERIFY((place(1.23) - place(0.13)).z() > 1);
    }

    void a_map_overrules_and_is_checked() {
        const Scratch scratch;
        const MotionSource wave = human_motion("wave");
        BoneMap map = suggest_bone_map(rigged_person().skeleton, wave);
        QCOMPARE(map.at("forearm.R"), "forearm.R");
        map.erase("forearm.R");
        write_file(scratch / "map.json", bone_map_text(map));
        const Rig rig = with_motion(rigged_person(), wave, wave.clips[0], {read_bone_map(scratch / "map.json")});
        VERIFY_BELOW(rotation_vector(rig.clips[0].sample(1.5)[find_bone(rig.skeleton, "forearm.R")].rotation).norm(),
                     1e-6);
        map["head"] = "skull";
        VERIFY_MENTIONS(refusal([&] { with_motion(rigged_person(), wave, wave.clips[0], {map}); }), "skull");
    }

    void bvh_is_read_as_editors_save_it() {
        const QString text = QString::fromStdString(two_joints);
        const QString windows = QString(text).replace("\n", "\r\n");
        const QByteArray wide =
            "\xFF\xFE" + QByteArray(reinterpret_cast<const char*>(windows.utf16()), 2 * windows.size());
        for (const QByteArray& bytes :
             {text.toUtf8(), "\xEF\xBB\xBF" + windows.toUtf8(), wide, QString(text).replace("\n", "\r").toUtf8(),
              QString(text).replace(" ", "\t").replace("Frames:\t", "Frames :").trimmed().toUtf8()}) {
            Warnings warnings;
            const MotionSource read = parsed(bytes.toStdString(), warnings);
            QVERIFY(warnings.empty() && read.skeleton[0].name == "Left Hip" && read.clips[0].keys.at(1).time == 0.5);
            VERIFY_BELOW((joints_in(read.skeleton, read.clips[0].keys[0].pose).col(1) - Vec3(5, -1, 0)).norm(), 1e-9);
            VERIFY_BELOW((joints_in(read.skeleton, read.clips[0].keys[1].pose).col(1) - Vec3(7, 1, 0)).norm(), 1e-9);
        }
        Warnings warnings;
        QCOMPARE(parsed(two_joints + "1 2 3 4 5 6 7 8 9\n1 2", warnings).clips[0].keys.size(), 3U);
        VERIFY_MENTIONS(QString::fromStdString(warnings.at(0)), "part of another");
    }

    void damaged_bvh_is_refused_or_read_whole() {
        std::mt19937 random(9);
        for (int trial = 0; trial < 3000; ++trial) {
            std::string text = two_joints;
            for (int edit = 0; edit <= trial % 3; ++edit)
                text.replace(random() % text.size(), random() % 12,
                             two_joints.substr(random() % two_joints.size(), random() % 12));
            Warnings warnings;
            bool is_whole = false;
            const QString message = refusal([&] {
                const MotionSource read = parsed(text, warnings);
                is_whole = joints_in(read.skeleton, read.clips.at(0).keys.at(0).pose).allFinite();
            });
            QVERIFY2(is_whole || message.contains("take.bvh"), text.c_str());
        }
    }

    void trimming_and_stretch_find_the_right_keys() {
        Rig rig = tube(2);
        Clip clip{"bend"};
        for (const double angle : {0.0, 0.3, 1.6, 0.4})
            clip.append({{}, {from_rotation_vector({angle, 0, 0})}});
        QCOMPARE(most_stretched_key(rig, clip), 2);
        VERIFY_BELOW(skin_stretch(rig, clip.keys[0].pose).cwiseAbs().maxCoeff(), 1e-6);
        const Clip part = trimmed(clip, 0.5 / keys_per_second, 2 / keys_per_second);
        QCOMPARE(part.keys.size(), 3U);
        VERIFY_BELOW(std::abs(rotation_vector(part.keys[0].pose[1].rotation).x() - 0.15), 1e-3);
    }
};

MARROW_TEST_CLASS(AnimateTest);
#include "animate_test.moc"
