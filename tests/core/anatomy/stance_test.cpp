#include "core/anatomy/elastic_skin.h"
#include "core/anatomy/stance.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/io/load/load_asset.h"
#include "core/mesh/query/surface_query.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

constexpr double one_degree = std::numbers::pi / 180;

int bone_of(const Rig& rig, BodyPart part, Side side = Side::Left) {
    return find_role(rig.skeleton, {part, side});
}

/// The person's rig, on a surface that has no strain in a deep crouch with the arms down.
const Rig& crouching_person() {
    static const Rig crouching = [] {
        const Rig& rig = rigged_person();
        Pose pose(rig.skeleton.size());
        for (const Side side : both_sides) {
            const double left = side == Side::Left ? 1 : -1;
            pose[bone_of(rig, BodyPart::Thigh, side)].rotation = from_rotation_vector(Vec3(-95, 0, 0) * one_degree);
            pose[bone_of(rig, BodyPart::Shin, side)].rotation = from_rotation_vector(Vec3(110, 0, 0) * one_degree);
            pose[bone_of(rig, BodyPart::UpperArm, side)].rotation =
                from_rotation_vector(Vec3(0, 0, -70 * left) * one_degree);
        }
        return bound_in_pose(rig, pose);
    }();
    return crouching;
}

Rig stood(const Rig& rig) {
    return stood_up(rig, Stance::T, "person");
}

/// The rig with another mesh, whose vertices have the weights of `sources`.
Rig with_mesh(Rig rig, Mesh mesh, std::span<const int> sources) {
    rig.mesh = std::move(mesh);
    rig.weights = rig.weights.gathered(sources);
    return rig;
}

/// The rig with a loose piece, whose vertices have the weights of `sources`.
Rig with_piece(const Rig& rig, const Mesh& piece, std::span<const int> sources) {
    std::vector<int> all = all_indices(rig.mesh.vertex_count());
    all.insert(all.end(), sources.begin(), sources.end());
    return with_mesh(rig, joined(rig.mesh, piece), all);
}

int vertex_near(const Rig& rig, const Vec3& point) {
    int vertex = 0;
    (rig.mesh.positions.colwise() - point).colwise().norm().minCoeff(&vertex);
    return vertex;
}

/// The rig with a tetrahedron on the skin near a joint, as its last four vertices.
Rig with_stud(const Rig& rig, BodyPart part) {
    const int seat = vertex_near(rig, rig.skeleton[bone_of(rig, part)].joint);
    Points points = rig.mesh.positions.col(seat).replicate(1, 4).array() + 0.002;
    points.rightCols<3>() += 0.04 * Mat3::Identity();
    const std::array<Triangle, 4> faces{{{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}};
    return with_piece(rig, make_mesh(points, faces), std::vector(4, seat));
}

/// The root mean square of the logarithm of each edge's stretch.
double strain_of(const Mesh& before, const Points& after) {
    double squares = 0;
    double total = 0;
    for (const auto& [a, b, c] : before.triangles()) {
        const double length = (before.positions.col(a) - before.positions.col(b)).norm();
        squares += length * std::pow(std::log((after.col(a) - after.col(b)).norm() / length), 2);
        total += length;
    }
    return std::sqrt(squares / total);
}

/// A person in a T-pose, with both forearms twisted so that the thumbs rise by `angle`. The bones stay as they were.
Mesh with_raised_thumbs(const Rig& rig, double angle) {
    Points points = rig.mesh.positions;
    for (const Side side : both_sides) {
        const Vec3 elbow = rig.skeleton[bone_of(rig, BodyPart::Forearm, side)].joint;
        const Vec3 wrist = rig.skeleton[bone_of(rig, BodyPart::Hand, side)].joint;
        for (auto point : points.colwise())
            point = wrist +
                    Eigen::AngleAxisd(-angle * along_segment(point, elbow, wrist), Vec3::UnitX()) * Vec3(point - wrist);
    }
    return reposed(rig.mesh, points);
}

Rig rigged(const Mesh& mesh, Fingers fingers, Stance stance) {
    RiggingOptions options;
    options.fingers = fingers;
    options.stance = stance;
    return rig_character(one_example(mesh, "person"), std::nullopt, {body_network()}, options).rig;
}

const Rig& person_with_hands() {
    static const Rig rig = rigged(person_with_fingers(4), Fingers::Auto, Stance::T);
    return rig;
}

/// The degrees by which the left hand's skin is rolled from where it is in `person_with_hands`.
double roll_of_hand(const Rig& rig) {
    const Rig& level = person_with_hands();
    std::vector<int> hand = all_indices(level.mesh.vertex_count());
    const double wrist = level.skeleton[bone_of(level, BodyPart::Hand)].joint.x();
    std::erase_if(hand, [&](int vertex) { return level.mesh.positions(0, vertex) < wrist; });
    const Transform motion = rigid_motion(gather(level.mesh.positions, hand), gather(rig.mesh.positions, hand));
    return std::abs(rotation_vector(Quat(motion.linear())).x()) / one_degree;
}

} // namespace

class StanceTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_crouch_is_less_strained_than_by_skinning() {
        const Rig& rig = crouching_person();
        const Rig standing = stood(rig);
        VERIFY_BELOW(strain_of(rig.mesh, standing.mesh.positions),
                     0.9 * strain_of(rig.mesh, rigged_person().mesh.positions));
        const Points points = standing.mesh.positions;
        const SurfaceQuery surface(points, standing.mesh.triangles());
        for (const BodyPart part : {BodyPart::UpperArm, BodyPart::Forearm, BodyPart::Thigh, BodyPart::Shin})
            QVERIFY(surface.contains(standing.skeleton[bone_of(standing, part)].joint));
    }

    void a_small_bend_gets_a_smaller_correction() {
        const Rig rig = tube(3);
        Pose pose(rig.skeleton.size());
        pose[1].rotation = from_rotation_vector(Vec3(2 * one_degree, 0, 0));
        const Points skinned = skin(rig, pose, Skinning::DualQuaternion);
        const Points relaxed = relaxed_skin(rig.mesh, rig.weights, skinning_transforms(rig.skeleton, pose), skinned);
        VERIFY_BELOW(gap(relaxed, skinned), 0.02 * gap(skinned, rig.mesh.positions));
        VERIFY_BELOW(gap(stood(rigged_person()).mesh.positions, rigged_person().mesh.positions), 1e-3);
    }

    void seams_stay_closed() {
        const Rig& whole = crouching_person();
        std::vector<int> sources;
        for (const Triangle& triangle : whole.mesh.triangles())
            sources.insert(sources.end(), triangle.begin(), triangle.end());
        const Points apart = stood(with_mesh(whole, unwelded(whole.mesh), sources)).mesh.positions;
        std::vector<int> first(whole.mesh.vertex_count(), -1);
        for (int corner = 0; corner < count_of(sources); ++corner) {
            int& copy = first[sources[corner]];
            copy = copy < 0 ? corner : copy;
            QVERIFY(apart.col(corner) == apart.col(copy));
        }
    }

    void a_layer_stays_on_the_skin() {
        constexpr double lift = 0.006;
        const Rig& body = crouching_person();
        const int count = body.mesh.vertex_count();
        const Points normals = area_vectors(body.mesh.positions, body.mesh.triangles()).colwise().normalized();
        const Mesh suit = make_mesh(body.mesh.positions + lift * normals, body.mesh.triangles());
        const Points points = stood(with_piece(body, suit, all_indices(count))).mesh.positions;
        const Points offsets = points.rightCols(count) - points.leftCols(count);
        const Points outward = area_vectors(points.leftCols(count), body.mesh.triangles());
        VERIFY_BELOW((offsets.colwise().norm().array() > 2.5 * lift).count(), 0.01 * count);
        VERIFY_BELOW((offsets.cwiseProduct(outward).colwise().sum().array() < 0).count(), 0.01 * count);
    }

    void a_rigid_piece_stays_rigid_and_on_its_seat() {
        for (const BodyPart part : {BodyPart::UpperArm, BodyPart::Thigh, BodyPart::Shin}) {
            const Rig rig = with_stud(crouching_person(), part);
            const int seat = vertex_near(crouching_person(), rig.skeleton[bone_of(rig, part)].joint);
            const Points before = rig.mesh.positions.rightCols<4>();
            const Points points = stood(rig).mesh.positions;
            const Points after = points.rightCols<4>();
            VERIFY_BELOW(gap(rigid_motion(before, after) * before, after), 1e-9);
            VERIFY_BELOW((after.col(0) - points.col(seat)).norm(), 0.025);
        }
    }

    void scenery_only_moves_with_the_whole() {
        Rig rig = with_stud(crouching_person(), BodyPart::Shin);
        Surface surface = *rig.mesh.surface;
        surface.parts = {"body", "stone"};
        surface.face_parts.assign(surface.face_count() - 4, 0);
        surface.face_parts.resize(surface.face_count(), 1);
        surface.still_parts = {1};
        rig.mesh.surface = std::make_shared<const Surface>(surface);
        Transform moved;
        const Points after = stood_up(rig, Stance::T, "person", &moved).mesh.positions.rightCols<4>();
        VERIFY_BELOW(gap(after, moved * Points(rig.mesh.positions.rightCols<4>())), 1e-9);
    }

    void clouds_and_degenerate_faces_stand_up() {
        const Rig& whole = crouching_person();
        const Points expected = stood(whole).mesh.positions;
        Rig rig = whole;
        rig.mesh = Mesh{whole.mesh.positions};
        VERIFY_BELOW(gap(stood(rig).mesh.positions, expected), 0.03);

        std::vector<Triangle> triangles = whole.mesh.triangles();
        triangles.insert(triangles.end(), {{0, 0, 0}, {1, 1, 2}, triangles[5]});
        Points points = whole.mesh.positions;
        points.col(triangles[9][0]) = points.col(triangles[9][1]);
        rig.mesh = make_mesh(points, triangles);
        VERIFY_BELOW(gap(stood(rig).mesh.positions, expected), 0.03);

        rig.mesh = make_mesh(whole.mesh.positions, std::vector<Triangle>(1, {7, 7, 7}));
        QVERIFY(stood(rig).mesh.positions.allFinite());
        rig.mesh = make_mesh(Points::Zero(3, whole.mesh.vertex_count()), triangles);
        QVERIFY(stood(rig).mesh.positions.allFinite());
    }

    void threads_change_nothing() {
        const Points many = stood(crouching_person()).mesh.positions;
        Points one;
        with_threads(1, [&] { one = stood(crouching_person()).mesh.positions; });
        QVERIFY(one == many);
    }

    void palms_turn_down_by_fingers_or_by_skin() {
        for (const Fingers fingers : {Fingers::Auto, Fingers::Off}) {
            for (const double degrees : {-60, 85}) {
                const Rig rig =
                    rigged(with_raised_thumbs(person_with_hands(), degrees * one_degree), fingers, Stance::T);
                VERIFY_BELOW(roll_of_hand(rig), 20);
                double torn = 1;
                torn_vertices(person_with_hands().mesh, rig.mesh.positions, &torn);
                VERIFY_BELOW(torn, 0.002);
                const Skeleton standard = standard_skeleton(*body_joints_of(rig.skeleton, rig.body));
                for (const Bone& bone : rig.skeleton) {
                    const Role role = is_finger(bone.role.part) ? Role{BodyPart::Hand, bone.role.side} : bone.role;
                    if (group_of(role.part) == PartGroup::Arm && bone.role.part != BodyPart::Thumb) {
                        const Quat expected = standard[find_role(standard, role)].axes;
                        VERIFY_BELOW(0.9, (bone.axes * Vec3::UnitX()).dot(expected * Vec3::UnitX()));
                    }
                }
            }
        }
    }

    void a_raised_palm_turns_right_over_and_its_clips_play_as_before() {
        Rig rig = rigged(with_raised_thumbs(person_with_hands(), 170 * one_degree), Fingers::Auto, Stance::Keep);
        rig = with_random_clip(std::move(rig), 2, 0.3);
        Transform moved;
        const Rig standing = stood_up(rig, Stance::T, "person", &moved);
        VERIFY_BELOW(roll_of_hand(standing), 20);
        const auto played = [](const Rig& own) { return skin(own, own.clips[0].keys[1].pose); };
        VERIFY_BELOW(gap(played(standing), moved * played(rig)), 0.03);
    }

    void a_hand_that_is_about_right_stays() {
        Rig rig = person_with_hands();
        rig.mesh = with_raised_thumbs(rig, 10 * one_degree);
        VERIFY_BELOW(std::abs(roll_of_hand(stood(rig)) - 10), 0.5);
    }

    void stretched_and_crushed_skin_is_torn() {
        const Mesh mesh = tube(4).mesh;
        double share = 1;
        QVERIFY(torn_vertices(mesh, 1.4 * mesh.positions, &share).empty() && share == 0);
        QCOMPARE(count_of(torn_vertices(mesh, 0.6 * mesh.positions)), mesh.vertex_count());
        Points pulled = mesh.positions;
        pulled.row(1) += 2 * (mesh.positions.row(1).array() - 2).max(0).min(1).matrix();
        const std::vector<int> torn = torn_vertices(mesh, pulled, &share);
        VERIFY_BELOW(std::abs(share - 0.23), 0.03);
        QVERIFY(std::ranges::all_of(torn, [&](int vertex) { return std::abs(mesh.positions(1, vertex) - 2.5) < 0.6; }));
        QVERIFY(torn_vertices(Mesh{mesh.positions}, pulled, &share).empty() && share == 0);
    }
};

MARROW_TEST_CLASS(StanceTest);
#include "stance_test.moc"
