#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/fewer_fingers.h"
#include "core/base/rotation.h"
#include "core/mesh/query/sections.h"
#include "core/predict/body/joint_fitting.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

const Vec3 shoulder(0.185, 1.41, -0.01);
const Vec3 elbow(0.37, 1.2, -0.025);
const Vec3 wrist(0.535, 1.01, 0.015);

/// The sample person with other shapes in place of the left arm.
Mesh with_left_arm(std::initializer_list<Mesh> pieces) {
    const Mesh& skin = small_person().mesh;
    std::vector<Triangle> triangles = skin.triangles();
    std::erase_if(triangles, [&](const Triangle& triangle) { return skin.positions(0, triangle[0]) > 0.25; });
    Mesh mesh = make_mesh(skin.positions, triangles);
    for (const Mesh& piece : pieces)
        mesh = joined(mesh, piece);
    return mesh;
}

/// Where the left elbow goes, from a guess that may be 4 cm off.
Vec3 fitted_elbow(const Mesh& mesh, const Vec3& guess) {
    FoundBody found = find_body(small_person().mesh, "person", body_network());
    const int joint = index_of(BodyJoint::Forearm, Side::Left);
    found.joints.places.middleCols<3>(joint - 1) << shoulder, guess, wrist;
    found.spreads[joint] = 0.04;
    fit_joints_to_shape(found, mesh);
    return found.joints.places.col(joint);
}

} // namespace

/// What the shape itself says of joints and fingers.
class ShapeCluesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_plane_cuts_each_tube_in_a_ring() {
        Dice dice(5);
        for (int trial = 0; trial < 20; ++trial) {
            const Transform placing(
                from_rotation_vector(Vec3(dice.between(-2, 2), dice.between(-2, 2), dice.between(-2, 2))));
            const double radius = dice.between(0.05, 0.3);
            const Mesh tubes =
                transformed(joined(rod({0, 0, 0}, {0, 1, 0}, radius), rod({1, 0, 0}, {1, 1, 0}, radius)), placing);
            const double height = dice.between(0.2, 0.8);
            const std::vector<Section> sections =
                cross_sections(tubes.positions, tubes.triangles(), {placing.linear().col(1), height});
            QCOMPARE(count_of(sections), 2);
            for (int i = 0; i < 2; ++i) {
                QVERIFY(sections[i].is_ring);
                VERIFY_BELOW((sections[i].centre - placing * Vec3(i, height, 0)).norm(), 1e-6);
                VERIFY_BELOW(std::abs(sections[i].radius / radius - 1), 0.04);
            }
        }
        const Mesh wall = sheet([](double x, double y) { return Vec3(x, y, x * x); });
        QVERIFY(!cross_sections(wall.positions, wall.triangles(), {Vec3::UnitY(), 0.4}).at(0).is_ring);
    }

    void an_elbow_goes_into_the_gap_between_two_pieces() {
        const Vec3 along = (wrist - shoulder).normalized();
        const Mesh robot =
            with_left_arm({rod(shoulder, elbow - 0.012 * along, 0.045), rod(elbow + 0.012 * along, wrist, 0.04)});
        for (const double off : {-0.045, 0.045})
            VERIFY_BELOW((fitted_elbow(robot, elbow + off * along) - elbow).norm(), 0.015);
    }

    void an_elbow_goes_to_the_middle_of_the_arm_and_not_of_its_sleeve() {
        const Vec3 hang = 0.035 * Vec3(-0.75, -0.66, 0);
        const Mesh robed = with_left_arm({rod(shoulder, wrist, 0.035), rod(shoulder + hang, wrist + hang, 0.08)});
        VERIFY_BELOW(distance_to_segment(fitted_elbow(robed, (shoulder + wrist) / 2 + hang), shoulder, wrist), 0.012);
    }

    void a_hand_of_three_digits_gets_three_with_the_thumb_first() {
        const Rig rig = rig_mesh(person_with_fingers(2), {.stance = Stance::Keep}).rig;
        QCOMPARE(finger_bone_count(rig.skeleton), 2 * 3 * 3);
        const int thumb = find_role(rig.skeleton, {BodyPart::Thumb, Side::Left, 2});
        VERIFY_BELOW((rig.skeleton.at(thumb).tail() - Vec3(0.59, 0.94, 0.15)).norm(), 0.02);
    }

    void a_book_or_pleats_by_the_hand_are_no_fingers() {
        const auto book = [](double side) {
            return sheet([=](double x, double y) {
                return Vec3(side * (0.6 + 0.03 * std::abs(x - 0.5)), 0.8 + 0.18 * y, 0.22 * x - 0.08);
            });
        };
        const Mesh pleats = sheet([](double around, double down) {
            const double angle = 2 * std::numbers::pi * around;
            const double radius = 0.17 + down * (0.5 + 0.06 * std::cos(8 * angle));
            return Vec3(radius * std::sin(angle), 1.04 - 0.2 * down, radius * std::cos(angle));
        });
        for (const Mesh& beside : {joined(book(1), book(-1)), pleats})
            QCOMPARE(finger_bone_count(rig_mesh(joined(small_person().mesh, beside)).rig.skeleton), 0);
    }
};

#include "core/mesh/query/surface_query.h"
#include "shape_clues_test.moc"
