#include "core/autorig/doubts.h"
#include "core/base/rotation.h"
#include "core/io/load/load_asset.h"
#include "core/mesh/objects.h"
#include "core/mesh/pieces.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/weld.h"
#include "core/skin/scenery.h"
#include "resources/creatures/person.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// The sample person's skin between two heights, near the trunk, moved outward.
Mesh layer(double low, double high, double offset) {
    const Mesh& skin = small_person().mesh;
    const Points moved =
        skin.positions + offset * area_vectors(skin.positions, skin.triangles()).colwise().normalized();
    std::vector<Triangle> triangles = skin.triangles();
    std::erase_if(triangles, [&](const Triangle& triangle) {
        const Vec3 point = skin.positions.col(triangle[0]);
        return point.y() < low || point.y() > high || std::abs(point.x()) > 0.22;
    });
    const Mesh part = make_mesh(moved, triangles);
    return weld(std::array{&moved}, triangles).apply(part);
}

Vec3 middle_of(BodyPart part, Side side = Side::Centre) {
    static const Skeleton skeleton = rig_character(one_example(small_person().mesh, "hero.obj"), std::nullopt,
                                                   {body_network()}, {.stance = Stance::Keep})
                                         .rig.skeleton;
    const Bone& bone = skeleton.at(find_role(skeleton, {part, side}));
    return (bone.joint + bone.tail()) / 2;
}

/// The sample person, rigged with one more shell.
struct Wearer {
    explicit Wearer(const Mesh& part, Stance stance = Stance::Keep)
        : found(rig_character(one_example(joined(small_person().mesh, part), "hero.obj"), std::nullopt,
                              {body_network()}, {.stance = stance})) {}

    /// The mean weight that the shell has on bones of these kinds.
    double share_on(std::initializer_list<BodyPart> parts) const {
        const Rig& rig = found.rig;
        double sum = 0;
        for (int vertex = first; vertex < rig.mesh.vertex_count(); ++vertex) {
            for (const auto& [bone, weight] : rig.weights[vertex])
                sum += std::ranges::count(parts, rig.skeleton[bone].role.part) > 0 ? weight : 0;
        }
        return sum / (rig.mesh.vertex_count() - first);
    }

    /// The mean difference between the shell's weights and those of the nearest skin.
    double lag() const {
        const Rig& rig = found.rig;
        const PointSearch skin(rig.mesh.positions.leftCols(first));
        double sum = 0;
        for (int vertex = first; vertex < rig.mesh.vertex_count(); ++vertex) {
            const int under = skin.nearest(rig.mesh.positions.col(vertex));
            for (int bone = 0; bone < rig.bone_count(); ++bone)
                sum += std::abs(rig.weights.weight(vertex, bone) - rig.weights.weight(under, bone));
        }
        return sum / (rig.mesh.vertex_count() - first);
    }

    bool warns_of(WarningKind kind) const { return std::ranges::count(found.warnings, kind, &Warning::kind) > 0; }

    RiggedCharacter found;
    int first = small_person().mesh.vertex_count();
};

} // namespace

class PartsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_layer_follows_the_skin_under_it() {
        for (const double offset : {0.008, 0.02, -0.01}) // A shirt, a plate and an inner wall.
            VERIFY_BELOW(Wearer(layer(0.8, 1.4, offset)).lag(), 0.15);
    }

    void boots_that_pass_through_each_other_keep_to_their_own_legs() {
        for (const double radius : {0.115, 0.125}) { // Wider drums would be taken for a base.
            const Mesh left = rod({0.105, 0, 0.02}, {0.105, 0.3, 0}, radius);
            const Wearer wearer(joined(left, transformed(left, Transform(Eigen::Translation3d(-0.21, 0.001, 0)))));
            const Rig& rig = wearer.found.rig;
            double astray = 0;
            for (int vertex = wearer.first; vertex < rig.mesh.vertex_count(); ++vertex) {
                const Side other = vertex < wearer.first + left.vertex_count() ? Side::Right : Side::Left;
                for (const auto& [bone, weight] : rig.weights[vertex])
                    astray += rig.skeleton[bone].role.side == other ? weight : 0;
            }
            VERIFY_BELOW(astray / (2 * left.vertex_count()), 0.02);
        }
    }

    void eyes_go_with_the_head() {
        const Vec3 eye = middle_of(BodyPart::Head) + Vec3(0.03, -0.04, 0.05);
        VERIFY_BELOW(0.999, Wearer(rod(eye, eye + Vec3(0, 0, 0.02), 0.012)).share_on({BodyPart::Head}));
    }

    void a_small_piece_that_is_mostly_the_heads_is_wholly_so() {
        const Skeleton skeleton = rig_mesh(small_person().mesh, {.stance = Stance::Keep}).rig.skeleton;
        const Vec3 joint = skeleton.at(find_role(skeleton, {BodyPart::Head})).joint;
        for (const double rise : {0.0, 0.015}) {
            const Vec3 root = joint + Vec3(0, rise, -0.01);
            const double share = Wearer(rod(root, root + Vec3(0, 0.01, 0.06), 0.015)).share_on({BodyPart::Head});
            QVERIFY2(share > 0.999 || share < 0.5, qPrintable(QString::number(share)));
        }
    }

    void a_thing_is_held_only_if_a_hand_touches_it() {
        const Vec3 palm = middle_of(BodyPart::Hand, Side::Left);
        VERIFY_BELOW(0.99,
                     Wearer(rod(palm - Vec3(0, 0, 0.2), palm + Vec3(0, 0, 0.7), 0.018)).share_on({BodyPart::Hand}));
        const Vec3 holster = middle_of(BodyPart::Thigh, Side::Left) + Vec3(0.1, 0, 0);
        const Wearer armed(rod(holster - Vec3(0, 0.12, 0), holster + Vec3(0, 0.1, 0), 0.03));
        VERIFY_BELOW(0.95, armed.share_on({BodyPart::Thigh, BodyPart::Hips, BodyPart::Skirt}));
    }

    void a_rod_in_the_hand_is_no_finger() {
        const Mesh person = person_with_fingers(4);
        const Rig bare = rig_mesh(person, {.stance = Stance::Keep}).rig;
        const auto bone_of = [](const Rig& rig, BodyPart part, Side side, int segment) -> const Bone& {
            return rig.skeleton.at(find_role(rig.skeleton, {part, side, segment}));
        };
        const auto wand_in = [&](Side side) {
            const Bone& hand = bone_of(bare, BodyPart::Hand, side, 0);
            const Vec3 palm = (hand.joint + hand.tail()) / 2 + Vec3(0, 0, 0.02);
            return rod(palm, palm + 0.3 * (hand.tail() - hand.joint).normalized() + Vec3(0, 0, 0.1), 0.008);
        };
        // One is told by the other hand's lack of it, and a pair only by the artist.
        for (const bool is_pair : {false, true}) {
            const Mesh mesh = with_object(
                person, is_pair ? joined(wand_in(Side::Left), wand_in(Side::Right)) : wand_in(Side::Left), "Wand");
            const Rig rig =
                rig_mesh(mesh, {.stance = Stance::Keep, .ignored = std::vector<ObjectRule>(is_pair ? 1 : 0, {"Wand"})})
                    .rig;
            for (const BodyPart finger : finger_parts)
                VERIFY_BELOW(
                    (bone_of(rig, finger, Side::Left, 2).tail() - bone_of(bare, finger, Side::Left, 2).tail()).norm(),
                    0.02);
            for (const int vertex : vertices_named(mesh, "Wand"))
                QVERIFY(group_of(rig.skeleton[rig.weights.leading_bone(vertex)].role.part) != PartGroup::Finger);
        }
    }

    void a_few_fingers_on_one_hand_alone_are_told_of() {
        Rig rig = rig_mesh(person_with_fingers(2), {.stance = Stance::Keep, .fingers = Fingers::Off}).rig;
        std::vector<int> right_hand = all_indices(rig.mesh.vertex_count());
        const int bone = find_role(rig.skeleton, {BodyPart::Hand, Side::Right});
        std::erase_if(right_hand, [&](int vertex) { return rig.weights.weight(vertex, bone) == 0; });
        rig.mesh = make_mesh(rig.mesh.positions, triangles_without(rig.mesh, right_hand));
        QCOMPARE(doubt_about_missing_fingers(rig).value_or(Warning()).flag, "--fingers on");
        QVERIFY(!doubt_about_missing_fingers(rigged_person()));
    }

    void blocks_go_with_the_bones_that_they_hold() {
        const auto block = [](const Vec3& from, const Vec3& to) {
            Points corners(3, 8);
            for (int corner = 0; corner < 8; ++corner)
                corners.col(corner) =
                    Box(from.cwiseMin(to), from.cwiseMax(to)).corner(static_cast<Box::CornerType>(corner));
            Surface surface;
            for (const std::array<int, 4>& face :
                 {std::array{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}})
                surface.add_face(face);
            return make_mesh(corners, surface);
        };
        Mesh figure =
            joined(block({-0.2, 0.85, -0.1}, {0.2, 1.45, 0.1}), block({-0.15, 1.46, -0.15}, {0.15, 1.8, 0.15}));
        std::vector<BodyMarker> markers{{"chin", {0, 1.5, 0.1}}, {"groin", {0, 0.85, 0}}};
        for (const auto& [side, x] : {std::pair<std::string, double>{"left_", 1}, {"right_", -1}}) {
            figure = joined(joined(figure, block({0.01 * x, 0, -0.1}, {0.2 * x, 0.84, 0.1})),
                            block({0.21 * x, 1.25, -0.1}, {0.85 * x, 1.45, 0.1}));
            markers.insert(markers.end(), {{side + "shoulder", {0.22 * x, 1.35, 0}},
                                           {side + "elbow", {0.48 * x, 1.35, 0}},
                                           {side + "wrist", {0.72 * x, 1.35, 0}},
                                           {side + "knee", {0.1 * x, 0.45, 0}},
                                           {side + "ankle", {0.1 * x, 0.08, 0}}});
        }
        const Rig rig = rig_mesh(figure, {.stance = Stance::Keep, .markers = markers}).rig;
        for (int corner = 0; corner < 8; ++corner) {
            QCOMPARE(group_of(rig.skeleton[rig.weights.leading_bone(corner)].role.part) == PartGroup::Leg, false);
            QCOMPARE(rig.weights.weight(16 + corner, find_role(rig.skeleton, {BodyPart::Thigh, Side::Left})), 1.0F);
            QCOMPARE(rig.weights.weight(40 + corner, find_role(rig.skeleton, {BodyPart::UpperArm, Side::Right})), 1.0F);
        }
    }

    void a_hard_piece_stays_rigid() {
        const Vec3 buckle = middle_of(BodyPart::Hips) + Vec3(0, 0.05, 0.11);
        const Wearer belted(rod(buckle, buckle + Vec3(0, 0.04, 0), 0.012));
        const SkinWeights& weights = belted.found.rig.weights;
        for (int vertex = belted.first; vertex < weights.vertex_count(); ++vertex)
            QVERIFY(std::ranges::equal(weights[vertex], weights[belted.first]));
    }

    void a_closed_shirt_is_no_rigid_segment() {
        // Its sleeves end in the arms, so it has no rim.
        creatures::Blueprint shirt = creatures::person_blueprint();
        std::erase_if(shirt.flesh, [&](const auto& flesh) {
            const std::string& name = shirt.skeleton[flesh.bone].name;
            return !name.starts_with("spine") && !name.starts_with("arm_01");
        });
        Mesh cloth = creatures::grow(shirt, 60).mesh;
        cloth.positions += 0.012 * area_vectors(cloth.positions, cloth.triangles()).colwise().normalized();
        VERIFY_BELOW(0.1, Wearer(cloth).share_on({BodyPart::UpperArm}));
    }

    void a_braid_hangs_from_the_head_but_a_pack_does_not() {
        const Wearer braided(rod(middle_of(BodyPart::Head) + Vec3(0, 0.02, -0.09), {0, 1.0, -0.3}, 0.03));
        VERIFY_BELOW(0.9, braided.share_on({BodyPart::Head, BodyPart::Hair}));
        VERIFY_BELOW(0.5, braided.share_on({BodyPart::Hair}));
        const Wearer laden(rod({0, 1.0, -0.2}, {0, 1.35, -0.2}, 0.1));
        VERIFY_BELOW(0.9, laden.share_on({BodyPart::Spine, BodyPart::Hips, BodyPart::Shoulder}));
    }

    void a_tail_and_a_cape_get_chains() {
        const Wearer tailed(rod({0, 0.95, -0.09}, {0, 0.6, -0.7}, 0.03));
        VERIFY_BELOW(0.5, tailed.share_on({BodyPart::Tail}));
        VERIFY_BELOW(0.9, tailed.share_on({BodyPart::Tail, BodyPart::Hips}));
        const Wearer caped(sheet([](double across, double down) {
            const double angle = (across - 0.5) * 0.6 * std::numbers::pi;
            return Vec3((0.15 + 0.2 * down) * std::sin(angle), 1.45 - 1.0 * down,
                        -(0.09 + 0.3 * std::sqrt(down)) * std::cos(angle));
        }));
        VERIFY_BELOW(0.5, caped.share_on({BodyPart::Cape}));
        VERIFY_BELOW(caped.share_on({BodyPart::Thigh, BodyPart::Shin, BodyPart::Forearm, BodyPart::Hand}), 0.02);
    }

    void a_skirt_goes_with_the_thighs() {
        VERIFY_BELOW(0.6, Wearer(skirt()).share_on({BodyPart::Thigh, BodyPart::Skirt}));
    }

    void a_base_stays_still_whichever_way_is_up() {
        const double soles = small_person().mesh.positions.row(1).minCoeff();
        const Mesh floor = sheet([&](double x, double z) { return Vec3(2 * x - 1, soles + 0.004, 2 * z - 1); });
        for (const Mesh& base : {floor, rod({0, soles - 0.15, 0}, {0, soles + 0.004, 0}, 0.45)}) {
            const Wearer statue(base);
            QVERIFY(statue.warns_of(WarningKind::Scenery));
            QCOMPARE(statue.found.rig.body, BodyKind::Humanoid);
            QCOMPARE(std::ranges::count(still_vertices(statue.found.rig.mesh), true), base.vertex_count());
            const Transform z_up(turn_between(Vec3::UnitY(), Vec3::UnitZ()));
            QCOMPARE(count_of(without_base(transformed(joined(small_person().mesh, base), z_up), {}).vertices),
                     base.vertex_count());
        }
        QVERIFY(without_base(small_person().mesh, {}).vertices.empty());
        QVERIFY(without_base(joined(small_person().mesh, skirt()), {}).vertices.empty());
        QVERIFY(without_base(small_fox().mesh, {}).vertices.empty());
    }

    void a_mound_stays_still_too() {
        const Mesh mound =
            transformed(ball(Vec3::Zero(), 1), Eigen::Translation3d(0, -0.19, 0.03) * Eigen::Scaling(0.45, 0.21, 0.45));
        const Wearer statue(mound);
        QVERIFY(statue.warns_of(WarningKind::Scenery));
        QCOMPARE(std::ranges::count(still_vertices(statue.found.rig.mesh), true), mound.vertex_count());
    }

    void a_speck_is_not_the_ground() {
        const Wearer dirty(rod({0, -0.6, 0}, {0, -0.59, 0}, 0.003), Stance::T);
        QVERIFY(dirty.warns_of(WarningKind::Scenery));
        VERIFY_BELOW(std::abs(dirty.found.rig.mesh.positions.leftCols(dirty.first).row(1).minCoeff()), 1e-6);
    }
};

MARROW_TEST_CLASS(PartsTest);
#include "parts_test.moc"
