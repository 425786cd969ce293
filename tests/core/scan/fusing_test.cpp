#include "core/anatomy/standard_skeleton.h"
#include "core/base/rotation.h"
#include "core/jobs/rigging.h"
#include "core/mesh/query/point_search.h"
#include "core/remesh/holes.h"
#include "core/rig/skinning/skinning.h"
#include "core/scan/armpits.h"
#include "core/scan/cleaning.h"
#include "core/scan/distance_start.h"
#include "core/scan/hand_graft.h"
#include "core/scan/scan_colours.h"
#include "core/scan/scan_fitting.h"
#include "resources/creatures/person.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

Mesh with_hole(const Mesh& mesh, const Vec3& centre, double radius) {
    std::vector<bool> kept;
    for (const auto& point : mesh.positions.colwise())
        kept.push_back((point - centre).norm() > radius);
    return with_only(mesh, kept);
}

double volume_of(const Mesh& mesh) {
    double volume = 0;
    for (const Triangle& triangle : mesh.triangles())
        volume += Mat3(mesh.positions(Eigen::all, triangle)).determinant() / 6;
    return volume;
}

Points unit_normals(const Mesh& mesh) {
    return area_vectors(mesh.positions, mesh.triangles()).colwise().normalized();
}

} // namespace

/// What makes one whole character of scans that each lack something.
class FusingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void any_holes_are_closed_with_or_without_seams() {
        Dice dice(5);
        const Mesh& whole = small_person().mesh;
        for (int trial = 0; trial < 10; ++trial) {
            Mesh scan = whole;
            for (int hole = 0; hole < 6; ++hole)
                scan = with_hole(scan, whole.positions.col(dice.below(whole.vertex_count())), dice.between(0.01, 0.04));
            const Mesh closed = with_holes_closed(trial % 2 == 0 ? scan : unwelded(scan));
            VERIFY_BELOW(find_flaws(closed).boundary_length, 0.1 * find_flaws(scan).boundary_length);
            VERIFY_BELOW(std::abs(volume_of(closed) / volume_of(whole) - 1), 0.02);
            QVERIFY(closed.surface->colours.empty() || count_of(closed.surface->colours) == closed.vertex_count());
        }
    }

    void a_socket_with_an_eye_in_it_and_a_sheet_stay_open() {
        const Mesh& whole = small_person().mesh;
        const Vec3 socket = whole.positions.col(whole.vertex_count() / 2);
        const Mesh head = with_hole(whole, socket, 0.03);
        QCOMPARE(find_flaws(with_holes_closed(head)).boundary_length, 0.0);
        for (const Mesh& mesh :
             {joined(head, ball(socket, 0.03)), sheet([](double x, double y) { return Vec3(x, y, 0); })})
            QCOMPARE(with_holes_closed(mesh).triangles().size(), mesh.triangles().size());
    }

    void a_hole_in_every_scan_leaves_none_in_the_rig() {
        Project project;
        project.scans = creatures::person_scans(70);
        project.scans.erase(project.scans.begin()); // The only whole one.
        project.scans.resize(3);
        const RiggingResult result = rig_project(project, source_models());
        QCOMPARE(find_flaws(result.project.rig->mesh).boundary_length, 0.0);
        VERIFY_BELOW(std::abs(volume_of(result.project.rig->mesh) / volume_of(small_person().mesh) - 1), 0.1);
    }

    void hands_come_from_the_scan_that_shows_their_fingers() {
        const BodyJoints joints = *rig_mesh(small_person().mesh, {.stance = Stance::Keep}).joints;
        const Mesh fingered = person_with_fingers(4);
        const Mesh mitten = person_with_fingers(1);
        Dice dice(9);
        for (const Mesh& own : {mitten, unwelded(mitten)}) {
            const Transform away(Eigen::Translation3d(3, 1, 2) * from_rotation_vector(dice.vector(2)));
            const Mesh donor = transformed(fingered, away);
            const std::array others{ScannedBody{&mitten, joints},
                                    ScannedBody{&donor, {joints.kind, away * joints.places}}};
            const Grafted grafted = with_best_hands({&own, joints}, others);
            QCOMPARE(grafted.hands.size(), 2U);
            QCOMPARE(find_flaws(grafted.mesh).boundary_length, 0.0);
            QCOMPARE(find_flaws(grafted.mesh).genus, find_flaws(fingered).genus);
            const PointSearch search(grafted.mesh.positions);
            for (const auto& point : fingered.positions.colwise())
                VERIFY_BELOW((grafted.mesh.positions.col(search.nearest(Vec3(point))) - point).norm(), 0.035);
        }
        QVERIFY(with_best_hands({&fingered, joints}, std::array{ScannedBody{&mitten, joints}}).hands.empty());
    }

    void a_flap_under_an_arm_goes_and_the_rest_stays() {
        Rig rig = rigged_person();
        rig.mesh.positions = with_smooth_armpits(rig);
        const Points smooth = rig.mesh.positions;
        const Points normals = unit_normals(rig.mesh);
        const PointSearch search(smooth);
        for (const Side side : both_sides) {
            const Vec3 shoulder = rig.skeleton[find_role(rig.skeleton, {BodyPart::UpperArm, side})].joint;
            const int tip = search.nearest(Vec3(shoulder - Vec3(0, 0.09, 0)));
            rig.mesh.positions.col(tip) += 0.04 * normals.col(tip);
        }
        const Points mended = with_smooth_armpits(rig);
        VERIFY_BELOW((mended - smooth).colwise().norm().maxCoeff(), 0.02);
        for (int vertex = 0; vertex < count_of(smooth); ++vertex)
            QVERIFY(smooth(1, vertex) > 1 || mended.col(vertex) == smooth.col(vertex));
    }

    void colour_shows_a_twist_that_shape_cannot() {
        const Rig rig = transformed(tube(1, 24, 40), Transform(Eigen::Scaling(0.15)));
        const Points normals = unit_normals(rig.mesh);
        const LimbTags plain = LimbTags::Zero(limb_tag_count, rig.mesh.vertex_count());
        const Eigen::Matrix3Xf paint = (0.5 + 0.45 * (3 * normals.array()).sin()).cast<float>();
        for (const double twist : {-0.4, 0.3, 0.45}) {
            const Pose twisted{{from_rotation_vector({0, twist, 0})}};
            const OrientedPoints scan{skin(rig, twisted), twisted[0].rotation.toRotationMatrix() * normals};
            const auto error_with = [&](const LimbTags& own, const LimbTags& scans) {
                return pose_to_scan({rig, normals, own}, {{scan, scans}}, Pose(1), {.iterations = 20})[0]
                    .rotation.angularDistance(twisted[0].rotation);
            };
            VERIFY_BELOW(error_with(with_colours(plain, comparable_colours(rig.mesh.positions, paint)),
                                    with_colours(plain, comparable_colours(scan.positions, 0.6F * paint))),
                         0.6 * error_with(plain, plain));
        }
    }

    void a_tip_draws_a_whole_limb_along_itself() {
        const Mesh limb = tube(3).mesh;
        const Graph graph(limb.vertex_count(), triangle_edges(limb.triangles()));
        for (const double shift : {-0.3, 0.1, 0.4}) {
            const Points goal = limb.positions.colwise() + Vec3(0, shift, 0);
            ElasticShape shape(graph, {limb.positions, unit_normals(limb)});
            const auto springs = [&](const OrientedPoints& own) {
                std::vector<SurfaceSpring> found(graph.size());
                for (int node = 0; node < graph.size(); ++node) {
                    found[node].add(own.normals.col(node) * own.normals.col(node).transpose(), goal.col(node));
                    found[node].add(0.001 * Mat3::Identity(), own.positions.col(node));
                }
                return found;
            };
            shape.slide(springs, 20, 1);
            VERIFY_BELOW(gap(shape.positions(), goal), 0.1 * std::abs(shift));
        }
    }

    void distances_along_the_skin_undo_a_limb_that_is_astray() {
        const Rig rig = transformed(rigged_person(), Transform(Eigen::Scaling(0.45)));
        const Points& rest = rig.mesh.positions;
        const Graph graph = connected_graph(std::array{&rest}, rig.mesh.triangles());
        const auto with_turn = [&](BodyPart part, const Vec3& turn) {
            Pose pose(rig.bone_count());
            pose[find_role(rig.skeleton, {part, Side::Left})].rotation = from_rotation_vector(turn);
            return skin(rig, pose);
        };
        const Mesh scan{with_turn(BodyPart::Forearm, {0, -0.8, 0}), rig.mesh.surface};
        for (const Points& astray :
             {with_turn(BodyPart::Thigh, {0, 0, -0.4}), with_turn(BodyPart::UpperArm, {0, 0, -1.3})}) {
            const std::vector<int> nodes = match_by_distances(rest, graph, scan, astray).value_or(std::vector<int>());
            QCOMPARE(count_of(nodes), count_of(rest));
            VERIFY_BELOW((gather(rest, nodes) - rest).colwise().norm().mean(), 0.03);
        }
    }

    void a_scan_with_a_short_cut_is_not_matched_by_distances() {
        const Mesh limb = transformed(tube(8).mesh, Transform(Eigen::Scaling(0.1)));
        const Graph graph(limb.vertex_count(), triangle_edges(limb.triangles()));
        Points ring = limb.positions;
        for (auto point : ring.colwise())
            point = Eigen::AngleAxisd(point.y() / 0.13, Vec3::UnitZ()) * Vec3(0.13 + point.x(), 0, point.z());
        QVERIFY(match_by_distances(limb.positions, graph, {ring, limb.surface}, ring));
        std::vector<Triangle> fused = limb.triangles();
        fused.push_back({0, 1, limb.vertex_count() - 1});
        QVERIFY(!match_by_distances(limb.positions, graph, make_mesh(ring, fused), ring));
    }

    void scans_that_lie_another_way_get_a_warning() {
        Project project;
        project.scans = creatures::person_scans(70);
        project.scans.resize(2);
        const auto is_warned = [&] {
            const std::vector<Warning> warnings = register_project(project, source_models(), std::nullopt).warnings;
            return std::ranges::count(warnings, "--up auto", &Warning::flag) > 0;
        };
        QVERIFY(!is_warned());
        for (RawScan& scan : project.scans)
            scan.mesh =
                std::make_shared<const Mesh>(transformed(*scan.mesh, Transform(from_rotation_vector({1.57, 0, 0}))));
        QVERIFY(is_warned());
    }

    void a_foot_that_starts_backwards_comes_round() {
        const Rig rig = transformed(rigged_person(), Transform(Eigen::Scaling(0.45)));
        const Points normals = unit_normals(rig.mesh);
        const LimbTags tags = LimbTags::Zero(limb_tag_count, rig.mesh.vertex_count());
        const NodeRig nodes(rig, normals, tags);
        for (const auto& [part, turn] : {std::pair{BodyPart::Shin, Vec3(0, 3, 0)}, {BodyPart::Foot, Vec3(0, -3, 0)}}) {
            Pose start(rig.bone_count());
            start[find_role(rig.skeleton, {part, Side::Left})].rotation = from_rotation_vector(turn);
            const ScanTarget scan{{{rig.mesh.positions, normals}, tags}};
            const Pose pose = retry_limbs(nodes, scan, pose_to_scan(nodes, scan, start, {}));
            VERIFY_BELOW(gap(skin(rig, pose), rig.mesh.positions), 0.03);
        }
    }
};

MARROW_TEST_CLASS(FusingTest);
#include "fusing_test.moc"
