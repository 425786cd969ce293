#include "core/base/rotation.h"
#include "core/io/model_file.h"
#include "core/io/text.h"
#include "core/mesh/query/surface_query.h"
#include "core/predict/diffusion_weights.h"
#include "core/predict/predict.h"
#include "core/predict/solid.h"
#include "core/predict/volume.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

const Network& shipped() {
    static const Network network = load_network(MARROW_SOURCE_DIR "/resources/network/skeleton.net");
    return network;
}

/// The mesh and a copy of it, as two shells.
Mesh doubled(const Mesh& mesh, const Transform& move) {
    Points positions(3, 2 * mesh.vertex_count());
    positions << mesh.positions, move * mesh.positions;
    std::vector<Triangle> triangles = mesh.triangles();
    for (const Triangle& t : mesh.triangles())
        triangles.push_back({t[0] + mesh.vertex_count(), t[1] + mesh.vertex_count(), t[2] + mesh.vertex_count()});
    return make_mesh(positions, triangles);
}

double chamfer(const Points& a, const Points& b) {
    double sum = 0;
    for (const auto& point : a.colwise())
        sum += (b.colwise() - point).colwise().norm().minCoeff() / count_of(a);
    for (const auto& point : b.colwise())
        sum += (a.colwise() - point).colwise().norm().minCoeff() / count_of(b);
    return sum / 2;
}

} // namespace

class PredictTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void inference_matches_pytorch() {
        // resources/network/reference_case.py makes the same input, and wrote these answers.
        const Grid grid{.size = {24, 8, 16}};
        std::vector<float> input(1UL * volume_channels * grid.count());
        for (int i = 0; i < count_of(input); ++i)
            input[i] = static_cast<float>(0.5 * std::sin(0.37 * i));
        const Probabilities output = shipped().infer(grid, input, 0.3);
        const std::string stored = read_file(MARROW_SOURCE_DIR "/tests/fixtures/network-case.txt");
        int rows = 0;
        for (TextScanner line(stored, "network-case.txt"); line.next_line(); ++rows) {
            const std::int64_t cell = line.integer();
            for (const Field* field : {&output.joints, &output.bones})
                VERIFY_BELOW(std::abs(std::log((*field)[cell] / (1.0 - (*field)[cell])) - line.number()), 2e-3);
        }
        QVERIFY(rows > 100);
    }

    void inside_is_right_for_open_overlapping_and_inverted_shells() {
        const Mesh two = doubled(tube(3).mesh, Transform(Eigen::Translation3d(0.2, 0, 0)));
        std::vector<Triangle> open = two.triangles();
        open.resize(open.size() - 10); // One cap.
        std::vector<Triangle> inverted = open;
        for (Triangle& triangle : inverted)
            std::swap(triangle[0], triangle[1]);
        const Grid grid = Grid::around(bounds(two.positions), 0.04);
        for (const auto& triangles : {open, inverted}) {
            const Solid solid = voxelise(grid, two.positions, triangles);
            for (int cell = 0; cell < grid.count(); ++cell) {
                const Vec3 p = grid.centre_of(cell);
                const double radius = std::min(std::hypot(p.x(), p.z()), std::hypot(p.x() - 0.2, p.z()));
                if (std::abs(radius - 0.245) > 0.01)
                    QCOMPARE(solid.inside[cell] == 1, radius < 0.245 && p.y() > 0 && p.y() < 3);
            }
        }
    }

    void the_channels_of_a_tube_are_its_known_ones() {
        const Mesh mesh = tube(3, 24, 48).mesh;
        const Volume volume = make_volume(mesh.positions, mesh.triangles());
        const double radius = 0.25 / volume.grid.spacing;
        const auto channel = [&](int index) {
            return volume.channels[1UL * index * volume.grid.count() + volume.grid.index_at({0.249, 1.5, 0.01})];
        };
        VERIFY_BELOW(std::abs(sample(volume.grid, volume.distance, {0.1, 1.5, 0}) + 0.6 * radius), 0.3);
        VERIFY_BELOW(std::abs(std::atanh(channel(1)) / 2 * radius - 1), 0.3);
        VERIFY_BELOW(std::abs(channel(2)), 0.1);
        VERIFY_BELOW(std::abs(std::expm1(2 * channel(3)) - 2 * radius), 1.2);
        VERIFY_BELOW(std::abs(channel(4)), 0.25);
    }

    void a_creature_that_was_never_trained_on_gets_a_fair_skeleton() {
        const Rig deer = transformed(creatures::deer(), Transform(from_rotation_vector({0, 0.6, 0})));
        const Prediction prediction = predict_rig(deer.mesh, "deer", &shipped());
        const Rig& rig = prediction.rig;
        QCOMPARE(refusal([&] { validate(rig, "predicted"); }), "");
        QVERIFY(prediction.symmetric && find_bone(rig.skeleton, "front_leg_02.L") > 0);
        VERIFY_BELOW(chamfer(joints_of(rig.skeleton), joints_of(deer.skeleton)) / diagonal(deer.mesh.positions), 0.03);
        const SurfaceQuery query(rig.mesh.positions, rig.mesh.triangles());
        QVERIFY(std::ranges::all_of(rig.skeleton, [&](const Bone& bone) { return query.contains(bone.joint); }));
    }

    void detail_adds_bones_and_a_lopsided_pose_is_not_symmetrised() {
        const Mesh turning{small_fox_examples().positions(9), small_fox().mesh.surface};
        const Prediction coarse = predict_rig(turning, "fox", &shipped(), {.detail = 0});
        QVERIFY(!coarse.symmetric);
        VERIFY_BELOW(1.5 * coarse.rig.bone_count(),
                     predict_rig(turning, "fox", &shipped(), {.detail = 1}).rig.bone_count());
    }

    void weights_do_not_bleed_between_legs_that_nearly_touch() {
        const Mesh legs = doubled(tube(3).mesh, Transform(Eigen::Translation3d(0.505, 0, 0)));
        // One bone is off centre, so that the other leg's is the nearer to some of its skin.
        const Skeleton skeleton{{.joint = {-0.15, 0.1, 0}, .length = 2.8}, {.joint = {0.45, 0.1, 0}, .length = 2.8}};
        const SkinWeights weights = diffuse_weights(legs, skeleton);
        for (int vertex = 0; vertex < legs.vertex_count(); ++vertex)
            VERIFY_BELOW(0.95, weights.weight(vertex, 2 * vertex < legs.vertex_count() ? 0 : 1));
    }

    void weights_are_smooth_and_reach_loose_parts() {
        const Rig rig = tube(3);
        const Mesh with_speck = doubled(rig.mesh, Eigen::Translation3d(0.4, 2.6, 0) * Eigen::Scaling(0.01));
        const SkinWeights weights = diffuse_weights(with_speck, rig.skeleton);
        for (int vertex = 12; vertex < rig.mesh.vertex_count(); ++vertex) {
            VERIFY_BELOW(std::abs(weights.weight(vertex, 1) - weights.weight(vertex - 12, 1)), 0.35);
            VERIFY_BELOW(std::abs(weights.weight(vertex, 1) - rig.weights.weight(vertex, 1)), 0.3);
            QCOMPARE(weights.leading_bone(rig.mesh.vertex_count() + vertex), 2);
        }
    }

    void an_edited_skeleton_gets_new_weights_except_where_they_are_locked() {
        Rig rig = tube(4);
        rig.skeleton[0].locks.weights = true;
        rig.skeleton[3].joint.y() += 0.5;
        rig.skeleton[2].length += 0.5;
        rig.skeleton[3].length -= 0.5;
        const Rig again = with_diffused_weights(rig);
        const int between_old_and_new_joint = 39 * 12;
        QCOMPARE(rig.weights.leading_bone(between_old_and_new_joint), 3);
        QCOMPARE(again.weights.leading_bone(between_old_and_new_joint), 2);
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
            VERIFY_BELOW(std::abs(again.weights.weight(vertex, 0) - rig.weights.weight(vertex, 0)), 1e-6);
    }

    void flat_meshes_and_damaged_models_are_refused() {
        Mesh flat = tube(2).mesh;
        flat.positions.row(2).setZero();
        VERIFY_MENTIONS(refusal([&] { predict_rig(flat, "card.obj", &shipped()); }), "card.obj: is flat");
        VERIFY_MENTIONS(refusal([&] { predict_rig({flat.positions}, "dots.ply", &shipped()); }),
                        "dots.ply: has no faces");
        VERIFY_MENTIONS(refusal([] { load_network("nowhere.net"); }), "nowhere.net: the skeleton model is missing");
        std::string bytes = read_file(MARROW_SOURCE_DIR "/resources/network/skeleton.net");
        VERIFY_MENTIONS(refusal([&] { Network(bytes.substr(0, 5000), "cut.net"); }),
                        "cut.net: the skeleton model is damaged");
        bytes[100000] ^= 1;
        VERIFY_MENTIONS(refusal([&] { Network(bytes, "flipped.net"); }), "damaged");
    }
};

MARROW_TEST_CLASS(PredictTest);
#include "predict_test.moc"
