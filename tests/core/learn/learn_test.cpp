#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/io/project/project.h"
#include "core/learn/learn.h"
#include "core/learn/prepare/mirror_cache.h"
#include "core/learn/prepare/prepared_examples.h"
#include "core/learn/segment/pairing.h"
#include "core/mesh/query/surface_query.h"
#include "core/rig/skinning/skinning.h"
#include "core/rig/weight_islands.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

std::string bytes_of(const Rig& rig) {
    Project project;
    project.rig = std::make_shared<Rig>(rig);
    return serialise_project(project);
}

/// The examples on the vertices `sources`, with other faces.
ExampleSet remeshed(const ExampleSet& examples, std::span<const int> sources, std::span<const Triangle> triangles) {
    ExampleSet result(make_mesh(gather(examples.mesh().positions, sources), triangles));
    for (const Example& example : examples)
        result.add(example.name, gather(*example.positions, sources));
    return result;
}

/// The examples as files might hold them.
ExampleSet awkward(const ExampleSet& examples, const QString& kind) {
    std::vector<int> sources = all_indices(examples.mesh().vertex_count());
    std::vector<Triangle> triangles = examples.mesh().triangles();
    if (kind == "tiny" || kind == "far")
        return transformed(examples, kind == "tiny" ? Transform(Eigen::Scaling(1e-4))
                                                    : Transform(Eigen::Translation3d(1e5, 0, -1e5)));
    if (kind == "unwelded") {
        sources.clear();
        for (Triangle& triangle : triangles) {
            for (int& vertex : triangle) {
                sources.push_back(vertex);
                vertex = count_of(sources) - 1;
            }
        }
    } else if (kind == "shells") {
        const auto side = [&](int vertex) { return examples.positions(0)(1, vertex) > 1.45; };
        std::erase_if(triangles,
                      [&](const Triangle& t) { return side(t[0]) != side(t[1]) || side(t[1]) != side(t[2]); });
    } else if (kind == "bad faces") {
        triangles.insert(triangles.end(), {{3, 3, 4}, {0, 1, 30}, triangles[7]});
        sources.insert(sources.end(), {5, 200}); // Unused.
    } else {
        triangles.clear();
    }
    return remeshed(examples, sources, triangles);
}

const ExampleSet& tube_examples() {
    static const ExampleSet examples = examples_of(with_random_clip(tube(4), 9, 0.7));
    return examples;
}

class Watcher : public RigObserver {
public:
    bool wants_snapshot() override { return true; }
    void show(const std::shared_ptr<const Rig>& snapshot) override { snapshots.push_back(snapshot); }
    void report(const Progress& progress) override { fractions.push_back(progress.fraction); }

    std::vector<std::shared_ptr<const Rig>> snapshots;
    std::vector<double> fractions;
};

} // namespace

class LearnTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_known_skeleton_and_its_weights_are_recovered_data() {
        QTest::addColumn<int>("method");
        QTest::newRow("hasler") << static_cast<int>(Method::Hasler);
        QTest::newRow("schaefer") << static_cast<int>(Method::Schaefer);
    }

    void a_known_skeleton_and_its_weights_are_recovered() {
        QFETCH(int, method);
        const Rig truth = tube(4);
        const Rig rig =
            learn_rig(tube_examples(), {.bones = 4, .method = static_cast<Method>(method), .rest = truth.mesh});
        QCOMPARE(rig.mesh.positions, truth.mesh.positions);
        VERIFY_BELOW(fit_errors(rig, tube_examples()).overall, 0.02);
        VERIFY_BELOW(unordered_gap(joints_of(rig.skeleton).rightCols(3), joints_of(truth.skeleton).rightCols(3)), 0.01);
        for (int bone = 0; bone < 4; ++bone) {
            const int same = rig.weights.leading_bone((12 * bone + 6) * 12);
            for (int vertex = 0; vertex < truth.mesh.vertex_count(); ++vertex)
                VERIFY_BELOW(std::abs(rig.weights.weight(vertex, same) - truth.weights.weight(vertex, bone)), 0.08);
        }
    }

    void the_automatic_count_is_the_true_one() { QCOMPARE(learn_rig(tube_examples()).bone_count(), 4); }

    void any_count_gives_that_many_bones_in_one_tree_and_none_idle() {
        for (const int bones : {1, 2, 7, 30, 90}) {
            const Rig rig = learn_rig(small_fox_examples(), {.bones = bones, .influences = 1 + bones % 5});
            QCOMPARE(refusal([&] { validate(rig, "learned"); }), "");
            QCOMPARE(rig.bone_count(), bones);
            QCOMPARE(rig.weights.limit(), 1 + bones % 5);
            QCOMPARE(std::ranges::count(rig.skeleton, -1, &Bone::parent), 1);
            QVERIFY(idle_bones(rig.weights, bones).empty());
        }
    }

    void the_fox_gets_a_skeleton_to_animate_with() {
        const Rig& rig = learned_fox();
        VERIFY_BELOW(fit_errors(rig, small_fox_examples()).overall, 0.5);
        const SurfaceQuery query(rig.mesh.positions, rig.mesh.triangles());
        for (const Bone& bone : rig.skeleton) {
            QVERIFY2(query.contains(bone.joint), bone.name.c_str());
            const Bone& twin = rig.skeleton.at(bone.twin);
            VERIFY_BELOW(std::abs(bone.joint.y() - twin.joint.y()) + std::abs(bone.joint.z() - twin.joint.z()), 1e-5);
            QCOMPARE(bone.name.ends_with(".L"), bone.joint.x() > twin.joint.x() + 1e-3);
        }
        QCOMPARE(rig.skeleton[0].name, "pelvis");
        QVERIFY(find_bone(rig.skeleton, "hind_leg_02.L") > 0 && find_bone(rig.skeleton, "tail_01") > 0 &&
                find_bone(rig.skeleton, "head") > 0);
        const Graph graph(rig.mesh.vertex_count(), triangle_edges(rig.mesh.triangles()));
        VERIFY_BELOW(stray_vertices(rig.weights, graph, rig.bone_count()).size(), 0.02 * graph.size());
    }

    void symmetry_gives_both_legs_a_knee_though_one_never_bends() {
        Rig fox = small_fox();
        for (Key& key : fox.clips[0].keys) {
            for (const char* bone : {"hind_leg_02.R", "hind_leg_03.R", "hind_leg_04.R"})
                key.pose[find_bone(fox.skeleton, bone)] = {};
        }
        const Rig rig = learn_rig(examples_of(fox), {.bones = 19, .symmetry = Symmetry::Auto});
        QVERIFY(find_bone(rig.skeleton, "hind_leg_02.L") > 0 && find_bone(rig.skeleton, "hind_leg_02.R") > 0);
    }

    void the_mean_shape_keeps_a_bent_limb_whole() {
        Rig rig = tube(2);
        rig.clips = {{examples_clip}};
        for (const double angle : {-1.5, 1.5})
            rig.clips[0].append({{}, {from_rotation_vector({angle, 0, 0})}});
        const Points mean = reference_shape(examples_of(rig)).positions;
        // A mean of positions would fold the upper half flat.
        VERIFY_BELOW(gap(rigid_motion(mean, rig.mesh.positions) * mean, rig.mesh.positions), 0.06);
    }

    void the_order_of_the_examples_plays_no_part() {
        const Rig forward = learn_rig(small_fox_examples(), {.bones = 12});
        const Rig backward =
            learn_rig(small_fox_examples().subset(std::array{9, 8, 7, 6, 5, 4, 3, 2, 1, 0}), {.bones = 12});
        VERIFY_BELOW(gap(skin(backward, backward.clips[0].keys[0].pose), skin(forward, forward.clips[0].keys[9].pose)),
                     1e-5);
    }

    void one_thread_and_two_give_equal_bytes() {
        std::array<std::string, 2> results;
        for (const int threads : {1, 2})
            with_threads(threads, [&] {
                results[threads - 1] =
                    bytes_of(learn_rig(small_fox_examples(), {.bones = 10, .symmetry = Symmetry::Auto}));
            });
        QVERIFY(results[0] == results[1]);
    }

    void a_kept_mirror_changes_no_result() {
        const ExampleSet examples = small_fox_examples();
        LearnOptions options{.bones = 44, .symmetry = Symmetry::On};
        error_curve(examples, options);
        options.bones = 6;
        for (const ExampleSet& next : {examples, examples.subset(std::array{2, 1}), tube_examples()})
            QVERIFY(bytes_of(learn_rig(next, options)) ==
                    bytes_of(learn_rig(next, {.bones = 6, .symmetry = Symmetry::On, .mirrors = nullptr})));
    }

    void the_mirror_is_sought_once_for_the_same_examples() {
        const ExampleSet examples = tube_examples();
        MirrorCache cache;
        int searches = 0;
        const auto ask = [&](const ExampleSet& of, const std::vector<int>& sources) {
            return cache.mirror_of(of, sources, {}, [&] { return Mirror{{++searches}, {}, {}}; }).twins[0];
        };
        QCOMPARE(ask(examples, {0, 1}), 1);
        QCOMPARE(ask(examples.subset(all_indices(examples.size())), {0, 1}), 1);
        QCOMPARE(ask(examples, {1, 0}), 2);
        QCOMPARE(ask(examples.subset(std::array{0, 1}), {1, 0}), 3);
    }

    void awkward_meshes_give_as_good_a_rig_data() {
        QTest::addColumn<QString>("kind");
        for (const char* kind : {"tiny", "far", "unwelded", "shells", "bad faces", "cloud"})
            QTest::newRow(kind) << kind;
    }

    void awkward_meshes_give_as_good_a_rig() {
        QFETCH(QString, kind);
        const ExampleSet examples = awkward(tube_examples(), kind);
        const Rig rig = learn_rig(examples, {.bones = 4});
        VERIFY_BELOW(fit_errors(rig, examples).overall, 0.06);
        VERIFY_BELOW(gap(skin(rig, rig.clips[0].keys[5].pose), examples.positions(5)), 0.01);
        if (kind == "unwelded")
            QCOMPARE(weld(std::array<const Points*, 1>{&rig.mesh.positions}).count(), tube(4).mesh.vertex_count());
    }

    void many_frames_are_all_posed() {
        const ExampleSet examples = examples_of(with_random_clip(tube(3, 8, 8), 150, 0.8));
        VERIFY_BELOW(std::ranges::max(fit_errors(learn_rig(examples, {.bones = 3}), examples).of_example), 0.06);
    }

    void free_joints_follow_parts_that_slide() {
        Rig truth = with_random_clip(tube(3), 8, 0.3);
        Dice dice(3);
        for (Key& key : truth.clips[0].keys)
            key.pose[2].translation = dice.vector(0.3);
        const ExampleSet examples = examples_of(truth);
        VERIFY_BELOW(fit_errors(learn_rig(examples, {.bones = 3, .free_joints = true}), examples).overall, 0.05);
        VERIFY_BELOW(0.3, fit_errors(learn_rig(examples, {.bones = 3}), examples).overall);
    }

    void snapshots_are_whole_rigs_and_do_not_change_the_result() {
        Watcher watcher;
        const Rig watched = learn_rig(tube_examples(), {.bones = 4}, &watcher);
        QVERIFY(watcher.snapshots.size() > 10 && std::ranges::is_sorted(watcher.fractions));
        for (const auto& snapshot : watcher.snapshots)
            QCOMPARE(refusal([&] { validate(*snapshot, "snapshot"); }), "");
        QVERIFY(bytes_of(watched) == bytes_of(learn_rig(tube_examples(), {.bones = 4})));
    }

    void progress_never_runs_backwards() {
        for (const Skinning skinning : {Skinning::Linear, Skinning::SwingTwist}) {
            Watcher watcher;
            learn_rig(tube_examples(), {.bones = 4, .skinning = skinning}, &watcher);
            QVERIFY(std::ranges::is_sorted(watcher.fractions) && watcher.fractions.back() == 1);
        }
    }

    void paired_labels_always_have_a_centre_and_no_empty_part() {
        Dice dice(5);
        for (int trial = 0; trial < 200; ++trial) {
            const int half = 4 + dice.below(6);
            Level level;
            level.graph = Graph(2 * half, {});
            std::vector<int> labels;
            for (int vertex = 0; vertex < 2 * half; ++vertex) {
                // Two separate shells, whose vertices are not quite each other's reflections.
                level.mirror.push_back((vertex < half ? half : 0) + dice.below(half));
                level.laterality.push_back(vertex < half ? -1 : 1);
                labels.push_back((vertex < half ? 0 : 3) + vertex % 3);
            }
            const PairedLabels paired = pair_labels(level, labels);
            const std::vector<int> all = all_indices(count_of(paired.twins));
            QVERIFY(std::ranges::any_of(all, [&](int label) { return paired.twins[label] == label; }));
            QVERIFY(std::ranges::all_of(all, [&](int label) { return std::ranges::count(paired.labels, label) > 0; }));
        }
    }

    void cancelling_at_any_step_throws_cancelled() {
        Watcher watcher;
        learn_rig(tube_examples(), {.bones = 4}, &watcher);
        for (int step = 0; step < count_of(watcher.fractions); step += 3) {
            CancelAt observer(step);
            QVERIFY_THROWS_EXCEPTION(Cancelled, learn_rig(tube_examples(), {.bones = 4}, &observer));
        }
    }

    void bad_examples_are_refused_by_name() {
        ExampleSet still = tube_examples().subset(std::array{0});
        VERIFY_MENTIONS(refusal([&] { learn_rig(still); }), "pose 0: is the only example");
        still.add("turned", Transform(from_rotation_vector({1, 0, 2})) * still.positions(0));
        VERIFY_MENTIONS(refusal([&] { learn_rig(still); }), "do not move");
        VERIFY_MENTIONS(refusal([&] { still.add("short.obj", tube(3).mesh.positions); }),
                        "short.obj: has 444 vertices");
        VERIFY_MENTIONS(refusal([&] { learn_rig(tube_examples(), {.bones = 400}); }), "cannot hold 400 bones");
    }
};

MARROW_TEST_CLASS(LearnTest);
#include "learn_test.moc"
