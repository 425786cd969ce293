#include "core/anatomy/standard_skeleton.h"
#include "core/mesh/query/point_search.h"
#include "resources/creatures/person.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

const Vec3 left_eye(0.03, 1.675, 0.098);
const Vec3 upper_teeth(0, 1.592, 0.14);
const Vec3 lower_teeth(0, 1.567, 0.14);

/// The sample person with a muzzle whose lips stand apart.
Mesh with_open_mouth() {
    creatures::Blueprint person = creatures::person_blueprint();
    const int head = find_bone(person.skeleton, "head_01");
    person.flesh.push_back({head, {0, 1.612, 0.07}, {0, 1.61, 0.18}, 0.016, 0.014, {2.5, 1, 1}});
    person.flesh.push_back({head, {0, 1.552, 0.05}, {0, 1.548, 0.175}, 0.016, 0.014, {2.5, 1, 1}});
    return creatures::grow(person, 200).mesh;
}

Role leader_at(const Rig& rig, const Vec3& place) {
    return rig.skeleton[rig.weights.leading_bone(PointSearch(rig.mesh.positions).nearest(place))].role;
}

} // namespace

class FaceTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eyeballs_get_bones_at_their_centres() {
        constexpr double radius = 0.013;
        const Mesh eyes = joined(ball(left_eye, radius), ball(Plane().reflect(left_eye), radius));
        const Rig rig = rig_mesh(joined(small_person().mesh, eyes), {.stance = Stance::Keep, .face_bones = true}).rig;
        validate(rig, "face");
        const int left = find_role(rig.skeleton, {BodyPart::Eye, Side::Left});
        VERIFY_BELOW((rig.skeleton.at(left).joint - left_eye).norm(), 0.001);
        QCOMPARE(rig.skeleton[left].twin, find_role(rig.skeleton, {BodyPart::Eye, Side::Right}));
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
            const bool is_own = vertex >= small_person().mesh.vertex_count() && rig.mesh.positions(0, vertex) > 0;
            QCOMPARE(rig.weights.weight(vertex, left), is_own ? 1.0F : 0.0F);
        }
    }

    void earrings_are_no_eyes_and_a_shut_face_has_no_jaw() {
        const Mesh earrings = joined(ball({0.1, 1.6, 0.04}, 0.013), ball({-0.1, 1.6, 0.04}, 0.013));
        const RiggedCharacter found = rig_mesh(joined(small_person().mesh, earrings), {.face_bones = true});
        QVERIFY(find_role(found.rig.skeleton, {BodyPart::Eye, Side::Left}) < 0);
        QVERIFY(find_role(found.rig.skeleton, {BodyPart::Jaw}) < 0);
        QCOMPARE(std::ranges::count(found.warnings, WarningKind::UnusedOption, &Warning::kind), 2);
    }

    void the_jaw_takes_the_chin_and_the_lower_teeth() {
        const auto row = [](const Vec3& middle) {
            return rod(middle - Vec3(0.02, 0, 0), middle + Vec3(0.02, 0, 0), 0.004);
        };
        const Mesh mesh = joined(with_open_mouth(), joined(row(upper_teeth), row(lower_teeth)));
        const Rig rig = rig_mesh(mesh, {.stance = Stance::Keep, .face_bones = true}).rig;
        validate(rig, "face");
        QCOMPARE(leader_at(rig, lower_teeth).part, BodyPart::Jaw);
        QCOMPARE(leader_at(rig, {0, 1.54, 0.19}).part, BodyPart::Jaw);
        QCOMPARE(leader_at(rig, upper_teeth).part, BodyPart::Head);
        QCOMPARE(leader_at(rig, {0, 1.615, 0.195}).part, BodyPart::Head);
        QVERIFY(find_role(rig_mesh(mesh).rig.skeleton, {BodyPart::Jaw}) < 0);
    }
};

MARROW_TEST_CLASS(FaceTest);
#include "face_test.moc"
