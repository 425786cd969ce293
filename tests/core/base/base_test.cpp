#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/numerics/lanes.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

#include <atomic>

using namespace marrow;
using namespace marrow::testing;

class BaseTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void nearest_rotation_undoes_any_stretch() {
        Dice dice(1);
        for (int trial = 0; trial < 300; ++trial) {
            const Mat3 rotation = from_rotation_vector(dice.vector(3)).toRotationMatrix();
            const Mat3 axes = from_rotation_vector(dice.vector(3)).toRotationMatrix();
            const Vec3 stretches(dice.between(0.1, 3), dice.between(0.1, 3), trial % 3 == 0 ? 0 : 1); // Flat ones too.
            const Mat3 m = rotation * axes * stretches.asDiagonal() * axes.transpose();
            VERIFY_BELOW((nearest_rotation(m) - rotation).norm(), 1e-6);
            VERIFY_BELOW(std::abs(best_alignment(m) - stretches.sum()), 1e-6);
        }
    }

    void nearest_rotation_of_a_degenerate_matrix_is_a_rotation() {
        for (const Mat3& m :
             {Mat3(Mat3::Zero()), Mat3(Vec3(1, 2, 3) * Vec3(0, 1, 0).transpose()), Mat3(-Mat3::Identity())}) {
            QVERIFY(nearest_rotation(m).isUnitary(1e-9));
            VERIFY_BELOW(0.999, nearest_rotation(m).determinant());
        }
    }

    void rigid_motion_is_found_far_from_the_origin() {
        const Points from = tube(2).mesh.positions.colwise() + Vec3(1e6, -2e6, 5e5);
        const Transform motion = Eigen::Translation3d(3, 4, 5) * from_rotation_vector({0.3, -2, 1});
        VERIFY_BELOW(gap(rigid_motion(from, motion * from) * from, motion * from), 1e-8);
    }

    void lane_rotations_are_rotations() {
        const Eigen::Matrix3f turned = LaneMat::rotation(LaneVec::all({0.01F, 0.02F, -0.01F})).lane(lane_count - 1);
        VERIFY_BELOW((turned.cast<double>() - from_rotation_vector({0.01, 0.02, -0.01}).toRotationMatrix()).norm(),
                     1e-5);
    }

    void spanning_tree_takes_the_cheap_links() {
        const std::vector<int> parents =
            minimum_spanning_tree(5, {{0, 1, 1}, {1, 2, 1}, {0, 2, 5}, {2, 3, 1}, {3, 4, 2}, {0, 4, 3}}, 4);
        QCOMPARE(parents, (std::vector{1, 2, 3, 4, -1}));
        QCOMPARE(tree_centre(parents), 2);
        QCOMPARE(parents_first(parents), (std::vector{4, 3, 2, 1, 0}));
        QCOMPARE(tree_distances(parents, 1), (std::vector{1, 0, 1, 2, 3}));
    }

    void nested_loops_visit_each_index_once() {
        std::vector<std::atomic<int>> visits(1000);
        parallel_for(10, 1,
                     [&](int outer) { parallel_for(100, 7, [&](int inner) { ++visits[100 * outer + inner]; }); });
        QVERIFY(std::ranges::all_of(visits, [](const std::atomic<int>& count) { return count == 1; }));
    }

    void loops_stop_when_cancelled() {
        const CancelAt cancelled(0);
        const CancellationScope scope(&cancelled);
        QVERIFY_THROWS_EXCEPTION(Cancelled, parallel_for(100, 1, [](int) {}));
    }

    void limits_name_the_subject() {
        VERIFY_MENTIONS(refusal([] { require_at_most(513, max_bones, "bones", "rig.glb"); }), "rig.glb: 513 bones");
        VERIFY_MENTIONS(refusal([] { require_memory(1e16, "scan.ply"); }), "scan.ply: needs");
    }
};

MARROW_TEST_CLASS(BaseTest);
#include "base_test.moc"
