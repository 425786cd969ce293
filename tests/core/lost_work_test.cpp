#include "core/io/landmark_file.h"
#include "core/learn/learn.h"
#include "core/predict/diffusion_weights.h"
#include "core/rig/edit/root_motion.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <csignal>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// A tube under a root on the ground that deforms nothing, with a socket beside it. In its clip the tube travels.
Rig tube_on_ground_root() {
    Rig rig = with_random_clip(tube(3), 5, 0.5);
    rig.skeleton[0].parent = 3;
    rig.skeleton[0].translates = true;
    rig.skeleton.push_back({.name = "ground", .joint = {0, -0.1, 0}, .length = 0.3, .id = 3});
    rig.skeleton.push_back({.name = "socket", .parent = 1, .joint = {0.24, 1.5, 0}, .length = 0.3, .id = 4});
    for (Key& key : rig.clips[0].keys) {
        key.pose.resize(5);
        key.pose[0].translation = {0, 0.1, 12 * key.time};
    }
    sort_bones(rig);
    return rig;
}

std::vector<Landmark> landmarks_in(const std::string& text) {
    return parse_landmarks(text + "\n1,11\n2,12\n3,13\n", "marks.csv", 200, 200);
}

} // namespace

class LostWorkTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void learning_for_a_skeleton_keeps_its_clips_and_an_exact_fit() {
        Rig source = tube_on_ground_root();
        const ExampleSet examples = examples_of(source);
        source.clips[0].name = "pose_walk";
        for (const bool has_other_vertices : {false, true}) {
            Rig given = source;
            if (has_other_vertices) {
                given.mesh = tube(3, 5).mesh;
                given.weights = tube(3, 5).weights.renumbered(std::array{1, 2, 3});
            }
            const Rig rig = learn_with_skeleton(given, examples, {.rest = source.mesh});
            QCOMPARE(deforming_bones(rig), deforming_bones(source));
            VERIFY_BELOW(gap(skin(rig, rig.find_clip("pose_walk")->keys[3].pose), examples.positions(3)),
                         has_other_vertices ? 0.02 : 1e-6);
            VERIFY_BELOW(fit_errors(rig, examples).overall, has_other_vertices ? 0.2 : 1e-4);
        }
    }

    void bones_that_deform_nothing_get_no_weight() {
        const Rig rig = tube_on_ground_root();
        QCOMPARE(deforming_bones(with_diffused_weights(rig)), deforming_bones(rig));
    }

    void root_motion_carries_the_travel_whichever_bone_had_it() {
        for (const Rig& rig : {tube_on_ground_root(), with_random_clip(tube(3), 5, 0.5)}) {
            Rig moving = rig;
            add_root_motion(moving);
            const int trunk = trunk_bone(rig);
            const Pose& before = rig.clips[0].keys.back().pose;
            const Pose& after = moving.clips[0].keys.back().pose;
            const Vec3 travel = skinning_transforms(rig.skeleton, before)[trunk] * rig.skeleton[trunk].joint -
                                rig.skeleton[trunk].joint;
            VERIFY_BELOW((after[0].translation - travel.cwiseProduct(Vec3(1, 0, 1))).norm(), 1e-9);
            VERIFY_BELOW(gap(skin(moving, after), skin(rig, before)), 1e-9);
        }
    }

    void a_damaged_first_landmark_is_no_header() {
        for (const std::string row : {"n/a,120", "120,n/a", "NaN,NaN", "x,7", ",120", "?,120,nose"})
            VERIFY_MENTIONS(refusal([&] { landmarks_in("source,target\n" + row); }), "line 2");
        QCOMPARE(landmarks_in("Landmarks of take 2\nsource;target").size(), 3U);
    }

    void a_header_says_which_column_is_which() {
        for (const char* header : {"target,source", "\"Target vertex\";\"Source vertex\"", "My marks\ndst src"})
            QVERIFY(landmarks_in(header)[0] == (Landmark{11, 1}));
        QVERIFY(landmarks_in("source,target")[0] == (Landmark{1, 11}));
    }

    void a_killed_save_leaves_nothing_behind() {
#ifdef _WIN32
        QSKIP("Windows cannot fork.");
#else
        const Scratch folder;
        const pid_t child = fork();
        if (child == 0) {
            StagedFiles files;
            for (int file = 0; file < 150; ++file)
                files.add(folder / std::to_string(file), "half");
            std::raise(SIGKILL);
        }
        waitpid(child, nullptr, 0);
        write_file(folder / "next", "whole");
        QCOMPARE(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
#endif
    }
};

MARROW_TEST_CLASS(LostWorkTest);
#include "lost_work_test.moc"
