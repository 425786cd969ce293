#include "core/anatomy/root.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/weight_painter.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

int bone(const Rig& rig, const std::string& name) {
    return find_bone(rig.skeleton, name);
}

bool is_normalised(const SkinWeights& weights) {
    return std::ranges::all_of(all_indices(weights.vertex_count()), [&](int vertex) {
        float sum = 0;
        for (const Influence& influence : weights[vertex])
            sum += influence.weight;
        return std::abs(sum - 1) < 1e-5F && count_of(weights[vertex]) <= weights.limit();
    });
}

Rig random_edit(const Rig& rig, Dice& dice) {
    const int target = dice.below(rig.bone_count());
    const Sides sides = dice.chance(0.5) ? Sides::Both : Sides::One;
    const Vec3 place = rig.skeleton[target].joint + dice.vector(0.05);
    const std::array<std::function<Rig()>, 8> edits{
        [&] { return move_joint(rig, target, place, sides); },
        [&] { return split_bone(rig, target, sides); },
        [&] { return merge_into_parent(rig, target, sides); },
        [&] { return add_bone(rig, target, place, sides); },
        [&] { return delete_bone(rig, target, sides); },
        [&] { return make_root(rig, target); },
        [&] { return mirror_joint(rig, target); },
        [&] { return reparent_bone(rig, target, dice.below(rig.bone_count()), sides); }};
    return edits[dice.below(count_of(edits))]();
}

} // namespace

class EditsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void any_run_of_edits_leaves_a_sound_rig() {
        for (unsigned seed = 0; seed < 6; ++seed) {
            Dice dice(seed);
            Rig rig = small_fox();
            for (int step = 0; step < 40; ++step) {
                refusal([&] { rig = random_edit(rig, dice); });
                QCOMPARE(refusal([&] { validate(rig, "edited"); }), "");
                QCOMPARE(std::ranges::count(rig.skeleton, -1, &Bone::parent), 1);
                QVERIFY(is_normalised(rig.weights));
            }
        }
    }

    void a_split_changes_no_pose_and_a_merge_takes_it_back() {
        const Rig rig = with_random_clip(tube(3), 3, 1);
        const Rig split = split_bone(rig, 1);
        QCOMPARE(split.bone_count(), 4);
        QCOMPARE(split.skeleton[bone(split, "part2")].parent, bone(split, "part1_2"));
        VERIFY_BELOW(gap(skin(split, split.clips[0].keys[2].pose), skin(rig, rig.clips[0].keys[2].pose)), 1e-6);
        const Rig merged = merge_into_parent(split, bone(split, "part1_2"));
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
            VERIFY_BELOW(std::abs(merged.weights.weight(vertex, 1) - rig.weights.weight(vertex, 1)), 1e-4);
    }

    void mirrored_edits_reach_the_twin() {
        const Rig& fox = small_fox();
        const int knee = bone(fox, "hind_leg_02.L");
        const Rig moved = move_joint(fox, knee, fox.skeleton[knee].joint + Vec3(0.01, 0.02, 0), Sides::Both);
        const Bone& twin = moved.skeleton[bone(moved, "hind_leg_02.R")];
        VERIFY_BELOW((twin.joint - fox.skeleton[fox.skeleton[knee].twin].joint - Vec3(-0.01, 0.02, 0)).norm(), 1e-9);
        QVERIFY(twin.locks.joint);
        QCOMPARE(bone(rename_bone(fox, knee, "shin.L", Sides::Both), "shin.R"), fox.skeleton[knee].twin);
        const Rig split = split_bone(fox, knee, Sides::Both);
        QCOMPARE(split.skeleton[bone(split, "hind_leg_02_2.L")].twin, bone(split, "hind_leg_02_2.R"));
    }

    void impossible_edits_say_why() {
        const Rig rig = tube(3);
        VERIFY_MENTIONS(refusal([&] { reparent_bone(rig, 0, 2); }), "hangs from it");
        VERIFY_MENTIONS(refusal([&] { rename_bone(rig, 0, "part1"); }), "another bone");
        VERIFY_MENTIONS(refusal([&] { merge_into_parent(rig, 0); }), "root");
        VERIFY_MENTIONS(refusal([&] { delete_bone(tube(1), 0); }), "at least one");
        VERIFY_MENTIONS(refusal([&] { split_bone(set_locks(rig, 1, false, true), 1); }), "locked");
    }

    void no_edit_of_another_bone_changes_locked_weights() {
        Rig fox = small_fox();
        fox.weights = fox.weights.with_limit(2); // So that vertices are full.
        const std::array<std::function<Rig(const Rig&, int)>, 4> edits{
            [](const Rig& rig, int at) { return split_bone(rig, at); },
            [](const Rig& rig, int at) { return add_bone(rig, at, rig.skeleton[at].tail()); },
            [](const Rig& rig, int at) { return merge_into_parent(rig, at); },
            [](const Rig& rig, int at) { return delete_bone(rig, at); }};
        int made = 0;
        for (int edited = 1; edited < fox.bone_count(); edited += 3) {
            for (const int locked : {fox.skeleton[edited].parent, (edited + 1) % fox.bone_count()}) {
                for (const auto& edit : edits) {
                    Rig rig;
                    if (!refusal([&] { rig = edit(set_locks(fox, locked, false, true), edited); }).isEmpty())
                        continue;
                    ++made;
                    const int same = find_bone_id(rig.skeleton, fox.skeleton[locked].id);
                    for (int vertex = 0; vertex < fox.mesh.vertex_count(); ++vertex)
                        VERIFY_BELOW(std::abs(rig.weights.weight(vertex, same) - fox.weights.weight(vertex, locked)),
                                     1e-3);
                }
            }
        }
        QVERIFY(made > 30);
    }

    void keys_stay_in_order_and_replace_their_like() {
        Rig rig = tube(2);
        for (const double time : {1.0, 0.0, 0.5, 1.0})
            rig = key_pose(rig, "mine", time, Pose(2));
        QCOMPARE(rig.clips[0].keys.size(), 3U);
        QVERIFY(std::ranges::is_sorted(rig.clips[0].keys, {}, &Key::time));
    }

    void any_stroke_keeps_weights_normalised_and_locks_whole() {
        const Rig before = set_locks(small_fox(), 1, false, true);
        const PaintTopology topology(before.mesh);
        Rig rig = before;
        Dice dice(7);
        for (int stroke = 0; stroke < 300; ++stroke) {
            const int vertex = dice.below(rig.mesh.vertex_count());
            const Brush brush{static_cast<Brush::Mode>(dice.below(3)), dice.between(0.02, 0.2), dice.between(0, 1)};
            paint_weights(rig, topology, 2 + dice.below(rig.bone_count() - 2), vertex, rig.mesh.positions.col(vertex),
                          brush);
        }
        QVERIFY(is_normalised(rig.weights) && rig.weights != before.weights);
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
            VERIFY_BELOW(std::abs(rig.weights.weight(vertex, 1) - before.weights.weight(vertex, 1)), 1e-4);
    }

    void a_brush_does_not_jump_to_the_other_leg() {
        Rig rig = small_fox();
        int paw = 0;
        (rig.mesh.positions.colwise() - Vec3(0.064, 0.03, 0.2)).colwise().norm().minCoeff(&paw);
        const std::vector<int> changed =
            paint_weights(rig, PaintTopology(rig.mesh), 0, paw, rig.mesh.positions.col(paw), {.radius = 0.2});
        QVERIFY(changed.size() > 10);
        VERIFY_BELOW(0, gather(rig.mesh.positions, changed).row(0).minCoeff());
    }
};

MARROW_TEST_CLASS(EditsTest);
#include "edits_test.moc"
