#include "core/animate/built_in_motions.h"
#include "core/base/rotation.h"
#include "core/mesh/query/point_search.h"
#include "core/rig/edit/root_motion.h"
#include "core/rig/skinning/skinning.h"
#include "core/transfer/character_transfer.h"
#include "core/transfer/garment.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

std::shared_ptr<const Rig> artists_rig() {
    Rig rig = with_built_in_motion(rigged_person(), "walk", "walk", false);
    name_by_roles(rig.skeleton, Naming::Mixamo);
    add_root_motion(rig);
    return std::make_shared<const Rig>(rig);
}

/// The skin of the chest and the upper arms, a centimetre further out.
Mesh shirt_on(const Rig& body) {
    const Points outward = area_vectors(body.mesh.positions, body.mesh.triangles()).colwise().normalized();
    std::vector<int> vertices;
    std::vector<Triangle> triangles = body.mesh.triangles();
    std::erase_if(triangles, [&](const Triangle& triangle) {
        const BodyPart part = body.skeleton[body.weights.leading_bone(triangle[0])].role.part;
        return part != BodyPart::Spine && part != BodyPart::Shoulder && part != BodyPart::UpperArm;
    });
    std::map<int, int> own;
    for (Triangle& triangle : triangles) {
        for (int& vertex : triangle) {
            if (own.try_emplace(vertex, count_of(own)).second)
                vertices.push_back(vertex);
            vertex = own[vertex];
        }
    }
    return make_mesh(gather(body.mesh.positions + 0.01 * outward, vertices), triangles);
}

} // namespace

class BodyTransferTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_dressed_and_turned_body_gets_the_rig_whole() {
        const Transform placing = Transform(from_rotation_vector({0, 2, 0})) * Eigen::Scaling(1.3);
        const auto source = artists_rig();
        const TransferResult result =
            CharacterTransfer(source, transformed(joined(small_person().mesh, skirt()), placing), "b", body_network())
                .run();
        validate(result.rig, "b");
        QCOMPARE(result.doubt, "");
        VERIFY_BELOW(limb_error(result.rig.skeleton, small_person().skeleton, placing), 0.055);
        QVERIFY(parents_of(result.rig.skeleton) == parents_of(source->skeleton) &&
                result.rig.skeleton[1].name == source->skeleton[1].name);
        QVERIFY(!deforming_bones(result.rig)[0]);
        VERIFY_BELOW(std::abs(result.rig.skeleton[0].joint.y()), 0.03);
        const Box walking = bounds(skin(result.rig, result.rig.find_clip("walk")->keys.back().pose));
        QVERIFY(walking.center().dot(placing.linear().col(2).normalized()) > 2);
        VERIFY_BELOW(std::abs(walking.min().y()), 0.08);
    }

    void one_landmark_draws_its_joint() {
        const auto source = artists_rig();
        const Mesh& target = small_person().mesh;
        const CharacterTransfer transfer(source, target, "b", body_network());
        const int elbow = find_role(source->skeleton, {BodyPart::Forearm, Side::Left});
        const Vec3 unaided = transfer.run({.route = TransferRoute::Body}).rig.skeleton[elbow].joint;
        const Vec3 lower = unaided + Vec3(0.09, -0.11, 0);
        const Landmark pair{PointSearch(source->mesh.positions).nearest(source->skeleton[elbow].joint),
                            PointSearch(target.positions).nearest(lower)};
        VERIFY_BELOW((transfer.run({.landmarks = {pair}}).rig.skeleton[elbow].joint - lower).norm(),
                     0.7 * (unaided - lower).norm());
        VERIFY_MENTIONS(refusal([&] { transfer.run({.landmarks = {{0, 1 << 30}}}); }), "out of range");
    }

    void a_shorter_character_in_the_same_place_is_no_garment() {
        for (const double scale : {0.6, 0.7, 0.8})
            QVERIFY(!looks_like_garment(small_person(),
                                        transformed(small_person().mesh, Transform(Eigen::Scaling(scale)))));
    }

    void a_shirt_that_was_made_in_another_pose_is_moved_onto_the_body() {
        const Rig& body = rigged_person();
        const Mesh fitting = shirt_on(body);
        const TransferResult as_bound = skin_garment(body, fitting, "shirt.obj");
        QVERIFY(as_bound.doubt.empty() && as_bound.rig.mesh.positions == fitting.positions);
        const Rig lowered =
            transformed(stood_up(body, Stance::A, "body"), Transform(Eigen::Translation3d(0, -0.04, 0.02)));
        const TransferResult moved = skin_garment(body, shirt_on(lowered), "shirt.obj");
        VERIFY_MENTIONS(moved.doubt.c_str(), "another pose");
        VERIFY_BELOW((moved.rig.mesh.positions - fitting.positions).colwise().norm().mean(), 0.015);
    }

    void a_shirt_stands_and_walks_on_its_bodys_floor() {
        const Rig& body = rigged_person();
        const Rig shirt = skin_garment(body, shirt_on(body), "shirt.obj").rig;
        VERIFY_BELOW(gap(joints_of(stood_up(shirt, Stance::A, "a").skeleton),
                         joints_of(stood_up(body, Stance::A, "a").skeleton)),
                     2e-3);
        const auto hips_height = [](const Rig& rig) {
            return with_built_in_motion(rig, "crouch", "a", false).find_clip("a")->sample(1)[0].translation.y();
        };
        VERIFY_BELOW(std::abs(hips_height(shirt) - hips_height(body)), 0.02);
    }

    void a_skirt_does_not_split_between_the_legs() {
        const Rig& body = small_person();
        QVERIFY(looks_like_garment(body, skirt()) && !looks_like_garment(body, body.mesh));
        const Rig worn = skin_garment(body, skirt(), "skirt.obj").rig;
        QCOMPARE(joints_of(worn.skeleton), joints_of(body.skeleton));
        Pose stride(body.skeleton.size());
        stride[find_bone(body.skeleton, "leg_01.L")].rotation = from_rotation_vector({-0.5, 0, 0});
        stride[find_bone(body.skeleton, "leg_01.R")].rotation = from_rotation_vector({0.5, 0, 0});
        const Points posed = skin(worn, stride);
        QVERIFY((posed - worn.mesh.positions).colwise().norm().maxCoeff() > 0.08);
        for (const auto& [a, b, c] : worn.mesh.triangles())
            VERIFY_BELOW((posed.col(a) - posed.col(c)).norm(),
                         2 * (worn.mesh.positions.col(a) - worn.mesh.positions.col(c)).norm());
        VERIFY_MENTIONS(refusal([&] {
                            skin_garment(body, transformed(skirt(), Transform(Eigen::Translation3d(5, 0, 0))),
                                         "skirt.obj");
                        }),
                        "does not sit");
    }
};

MARROW_TEST_CLASS(BodyTransferTest);
#include "body_transfer_test.moc"
