#include "core/base/rotation.h"
#include "core/io/landmark_file.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/rig/skinning/skinning.h"
#include "core/transfer/regressor.h"
#include "core/transfer/spectral_shape.h"
#include "core/transfer/transfer.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

const std::shared_ptr<const Rig>& source() {
    static const auto rig = std::make_shared<const Rig>(creatures::fox(80));
    return rig;
}

/// The fox again with other vertices, larger, turned and in another pose; with its joints where they then are.
Rig other_fox(int key) {
    Rig rig = creatures::fox(104);
    const Pose pose = rig.clips[0].keys[key].pose;
    const std::vector<Transform> transforms = skinning_transforms(rig.skeleton, pose);
    rig.mesh.positions = skin(rig, pose);
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone].joint = transforms[bone] * rig.skeleton[bone].joint;
    return transformed(rig, Eigen::Translation3d(40, 0, 0) * from_rotation_vector({0, 2, 0}) * Eigen::Scaling(100.0));
}

/// The nose, the tail and the paws, each on the target where the same place of the other fox went.
std::vector<Landmark> landmarks(const Rig& truth, const Points& target, double side = 1) {
    const PointSearch on_source(source()->mesh.positions);
    const PointSearch on_other(creatures::fox(104).mesh.positions);
    const PointSearch on_target(target);
    std::vector<Landmark> pairs;
    for (const Vec3& place : {Vec3(0, 0.57, 0.56), Vec3(0, 0.38, -0.8), Vec3(0.07, 0, 0.25), Vec3(-0.07, 0, 0.25),
                              Vec3(0.07, 0, -0.22), Vec3(-0.07, 0, -0.22), Vec3(0, 0.55, 0)})
        pairs.push_back({on_source.nearest(place), on_target.nearest(truth.mesh.positions.col(on_other.nearest(
                                                       Vec3(side * place.x(), place.y(), place.z()))))});
    return pairs;
}

double joint_error(const Rig& rig, const Rig& truth) {
    return (joints_of(rig.skeleton) - joints_of(truth.skeleton)).colwise().norm().mean() /
           diagonal(truth.mesh.positions);
}

} // namespace

class TransferTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void the_basis_of_a_tube_has_its_known_spectrum() {
        // Long and thin, it vibrates as a line does: 1, 4, 9. A cloud of it must do the same.
        const Mesh mesh = tube(12, 16, 24).mesh;
        for (const Mesh& shape : {mesh, Mesh{sample_surface(mesh.positions, mesh.triangles(), 9000)}}) {
            const Eigen::VectorXd values = SpectralShape(shape, "tube").basis.values;
            VERIFY_BELOW(values[0], 1e-6);
            VERIFY_BELOW(std::abs(values[2] / values[1] - 4) + std::abs(values[3] / values[1] - 9), 0.4);
        }
    }

    void the_regressor_is_local_and_rebuilds_the_joints() {
        const Rig rig = tube(4);
        const Eigen::MatrixXd regressor = fit_regressor(rig.mesh.positions, rig.weights, rig.skeleton);
        VERIFY_BELOW(gap(rig.mesh.positions.lazyProduct(regressor), joints_of(rig.skeleton)), 1e-3);
        VERIFY_BELOW(std::abs(regressor.col(1).sum() - 1), 1e-9);
        VERIFY_BELOW(regressor.col(1).tail(200).cwiseAbs().sum(), 0.01);
    }

    void a_remeshed_target_in_another_pose_gets_the_rig_and_plays_the_clips() {
        const Rig truth = other_fox(1);
        const RigTransfer transfer(source(), truth.mesh);
        for (const bool pointwise : {false, true}) {
            const TransferResult result = transfer.run({landmarks(truth, truth.mesh.positions), pointwise});
            QCOMPARE(refusal([&] { validate(result.rig, "result"); }), "");
            VERIFY_BELOW(joint_error(result.rig, truth), 0.01);
            QVERIFY(result.doubt.empty() && result.rig.mesh.surface == truth.mesh.surface);
            QCOMPARE(result.rig.skeleton[7].name, source()->skeleton[7].name);
            // The source's first key is standing, so the walking target must come to stand.
            const Points standing = skin(result.rig, result.rig.clips[0].keys[0].pose);
            const Points expected = 100 * creatures::fox(104).mesh.positions;
            VERIFY_BELOW((rigid_motion(standing, expected) * standing - expected).colwise().norm().mean() /
                             diagonal(expected),
                         0.012);
        }
    }

    void a_point_cloud_gets_the_rig() {
        const Rig truth = other_fox(0);
        const Points cloud = sample_surface(truth.mesh.positions, truth.mesh.triangles(), 12000);
        VERIFY_BELOW(joint_error(RigTransfer(source(), {cloud}).run({landmarks(truth, cloud)}).rig, truth), 0.02);
    }

    void without_landmarks_left_stays_left() {
        const Rig truth = other_fox(2);
        const TransferResult result = RigTransfer(source(), truth.mesh).run();
        VERIFY_BELOW(joint_error(result.rig, truth), 0.012);
        VERIFY_BELOW(0.5, result.confidence);
    }

    void a_creature_of_other_proportions_gets_the_rig() {
        const Rig deer = creatures::deer();
        VERIFY_BELOW(joint_error(RigTransfer(source(), deer.mesh).run().rig, deer), 0.035);
    }

    void the_skinning_model_comes_along() {
        Rig twisting = small_fox();
        twisting.skinning = Skinning::SwingTwist;
        twisting.swing_twist = std::make_shared<const SwingTwistWeights>(
            SwingTwistWeights{twisting.weights, twisting.weights.with_limit(1)});
        const Rig rig = RigTransfer(std::make_shared<const Rig>(twisting), source()->mesh, "fox").run({}).rig;
        QVERIFY(rig.skinning == Skinning::SwingTwist && rig.swing_weights() == rig.weights &&
                rig.twist_weights() != rig.weights);
        QCOMPARE(refusal([&] { validate(rig, "fox"); }), "");
    }

    void mirrored_landmarks_and_unlike_shapes_are_doubted() {
        const Rig truth = other_fox(0);
        VERIFY_MENTIONS(
            RigTransfer(source(), truth.mesh).run({landmarks(truth, truth.mesh.positions, -1)}).doubt.c_str(),
            "left and right");
        QVERIFY(!RigTransfer(source(), tube(3).mesh).run().doubt.empty());
    }

    void cancelling_at_any_step_throws_cancelled() {
        for (int step = 1; step <= 3; ++step) {
            CancelAt observer(step);
            QVERIFY_THROWS_EXCEPTION(Cancelled,
                                     RigTransfer(source(), small_fox().mesh, "fox", &observer).run({}, &observer));
        }
    }

    void landmark_files_may_be_written_many_ways() {
        for (const char* text : {"1 2\n3 4\n5 6", "\xEF\xBB\xBFsource,target\r\n1,2\r\n\r\n3,4\r\n,\r\n5,6\r\n",
                                 "# mine\n1;2\n3\t4 # knee\n\"5\",\"6.0\"\n"})
            QVERIFY((parse_landmarks(text, "marks.txt", 10, 10) == std::vector<Landmark>{{1, 2}, {3, 4}, {5, 6}}));
    }

    void bad_landmark_files_name_the_line() {
        const auto message = [](const char* text) {
            return refusal([&] { parse_landmarks(text, "marks.txt", 10, 10); });
        };
        VERIFY_MENTIONS(message("1 2\n3 4\n"), "marks.txt: has too few");
        VERIFY_MENTIONS(message("1 2\n3 10\n5 6"), "line 2: the target has no vertex 10");
        VERIFY_MENTIONS(message("1 2\n3 4\n\n1 6"), "line 4: this landmark repeats");
        VERIFY_MENTIONS(message("1 2\nthree 4\n5 6"), "line 2");
        VERIFY_MENTIONS(message("1 2 3\n"), "line 1");
        VERIFY_MENTIONS(message("1.000 2\n"), "line 1");
    }
};

MARROW_TEST_CLASS(TransferTest);
#include "transfer_test.moc"
