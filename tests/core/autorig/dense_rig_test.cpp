#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/dense_rig.h"
#include "core/base/disjoint_sets.h"
#include "core/base/rotation.h"
#include "core/mesh/objects.h"
#include "core/mesh/proxy.h"
#include "core/rig/skinning/skinning.h"
#include "core/skin/check.h"
#include "resources/creatures/person.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <ranges>

using namespace marrow;
using namespace marrow::testing;

namespace {

std::vector<int> piece_labels(const Mesh& mesh) {
    DisjointSets pieces(mesh.vertex_count());
    for (const auto& [a, b, c] : mesh.triangles()) {
        pieces.join(a, b);
        pieces.join(a, c);
    }
    return pieces.labels();
}

} // namespace

class DenseRigTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_proxy_neither_loses_pieces_nor_joins_them() {
        for (unsigned seed = 1; seed <= 8; ++seed) {
            Dice dice(seed);
            const double radius = dice.between(0.05, 0.2);
            const Vec3 beside(2 * radius + 1e-3, 0, 0);
            Mesh mesh = joined(rod({0, 0, 0}, {0, 1, 0}, radius), rod(beside, beside + Vec3::UnitY(), radius));
            mesh = joined(mesh, ball({dice.between(0.5, 1), 0, 0}, 1e-4));
            mesh = transformed(mesh, Transform(from_rotation_vector({dice.between(0, 3), dice.between(0, 3), 0})));
            const Proxy proxy = make_proxy(mesh, 80);
            VERIFY_BELOW(proxy.mesh.vertex_count(), mesh.vertex_count() / 2.0);
            QCOMPARE(label_count(piece_labels(proxy.mesh)), 3);
        }
    }

    void a_rigid_motion_of_the_proxy_is_one_of_the_dense_mesh() {
        const Mesh dense = unwelded(small_person().mesh);
        const Proxy proxy = make_proxy(dense, 1500);
        const Transform motion = Eigen::Translation3d(1, 2, 3) * Transform(from_rotation_vector({0.3, 2, -1}));
        const std::vector<ProxyPlace> places = places_on(proxy, dense);
        VERIFY_BELOW(gap(carried_shape(proxy.mesh, motion * proxy.mesh.positions, dense.positions, places),
                         motion * dense.positions),
                     1e-6);
    }

    void a_dense_statue_is_rigged_as_a_light_one_is() {
        const Rig person = creatures::person(380);
        const double soles = person.mesh.positions.row(1).minCoeff();
        const Mesh base = rod({0, soles - 0.15, 0}, {0, soles + 0.004, 0}, 0.45);
        const Mesh statue = joined(person.mesh, base);
        ExampleSet one(statue);
        one.add("statue", statue.positions);
        QVERIFY(is_worth_a_proxy(one, {}));
        const RiggedCharacter found = rig_mesh(statue);
        validate(found.rig, "statue");
        QCOMPARE(found.rig.mesh.vertex_count(), statue.vertex_count());
        QCOMPARE(found.rig.body, BodyKind::Humanoid);
        QCOMPARE(std::ranges::count(still_vertices(found.rig.mesh), true), base.vertex_count());
        const BodyJoints body = *body_joints_of(found.rig.skeleton, found.rig.body);
        QVERIFY(body.bone(BodyJoint::Forearm, Side::Left).normalized().x() > 0.99);
        const Vec3 wrist = found.rig.skeleton[find_role(found.rig.skeleton, {BodyPart::Hand, Side::Left})].joint;
        VERIFY_BELOW((found.rig.mesh.positions.colwise() - wrist).colwise().norm().minCoeff(), 0.05);
        VERIFY_BELOW(check_rig(found.rig).torn_percent, check_rig(rigged_person()).torn_percent + 1);
    }

    void dense_scans_are_rigged_through_a_proxy_and_sculpts_are_not() {
        const Rig person = creatures::person(380);
        const auto trusted = std::make_shared<const Eigen::VectorXf>(Eigen::VectorXf::Ones(person.mesh.vertex_count()));
        ExampleSet scans(person.mesh);
        ExampleSet sculpts(person.mesh);
        for (const Pose& pose : creatures::person_poses(person) | std::views::take(4)) {
            sculpts.add("pose", skin(person, pose));
            scans.add({"pose", sculpts[sculpts.size() - 1].positions, true, "", trusted});
        }
        QVERIFY(is_worth_a_proxy(scans, {}) && !is_worth_a_proxy(sculpts, {}));
        const RiggedCharacter found = rig_character(scans, std::nullopt, {body_network(), nullptr});
        validate(found.rig, "scans");
        QCOMPARE(found.rig.body, BodyKind::Humanoid);
        for (int key = 0; key < scans.size(); ++key) {
            const Points posed = skin(found.rig, found.rig.find_clip(examples_clip)->keys.at(key).pose);
            VERIFY_BELOW((posed - found.moved * scans.positions(key)).colwise().norm().mean(), 0.004);
        }
    }
};

MARROW_TEST_CLASS(DenseRigTest);
#include "dense_rig_test.moc"
