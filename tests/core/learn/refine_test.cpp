#include "core/learn/learn.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/weight_painter.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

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

        for (const int bones : {18, 14, 12, 23}) {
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

    void the_smallest_painted_spot_keeps_its_bone() {
        Rig edited = learned_fox();
        edited.painted.resize(edited.mesh.vertex_count());
        const std::array spots{10, 700, 1500, 2200};
        for (const int vertex : spots) {
            edited.weights.set_rigid(vertex, edited.weights.leading_bone(vertex));
            edited.painted[vertex] = true;
        }
        const Rig rig = refine_rig(edited, small_fox_examples(), {.bones = 6});
        for (const int vertex : spots)
            QCOMPARE(rig.skeleton[rig.weights.leading_bone(vertex)].id,
                     edited.skeleton[edited.weights.leading_bone(vertex)].id);
    }

    void a_lock_on_one_side_holds_in_a_symmetric_solve() {
        for (const int influences : {1, 4}) {
            Rig edited = learned_fox();
            edited.weights = edited.weights.with_limit(influences);
            const int leg = find_bone(edited.skeleton, "hind_leg_02.L");
            edited = set_locks(edited, leg, false, true);
            const Rig rig =
                refine_rig(edited, small_fox_examples(), {.influences = influences, .symmetry = Symmetry::On});
            const int same = find_bone_id(rig.skeleton, edited.skeleton[leg].id);
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
                VERIFY_BELOW(std::abs(rig.weights.weight(vertex, same) - edited.weights.weight(vertex, leg)), 1e-5);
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

    void the_error_curve_foretells_what_learning_reaches() {
        const std::vector<CurvePoint> curve = error_curve(small_fox_examples());
        QVERIFY(curve.size() > 40 && std::ranges::is_sorted(curve, {}, &CurvePoint::bones));
        for (const int bones : {6, 12, 22}) {
            const double reached =
                fit_errors(learn_rig(small_fox_examples(), {.bones = bones}), small_fox_examples()).overall;
            const double foretold = std::ranges::find(curve, bones, &CurvePoint::bones)->error_percent;
            VERIFY_BELOW(std::abs(std::log(foretold / reached)), std::log(1.6));
        }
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
};

MARROW_TEST_CLASS(RefineTest);
#include "refine_test.moc"
