#include "core/skin/drawn_chain.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/marker_placing.h"
#include "core/io/load/load_asset.h"
#include "core/jobs/objects.h"
#include "core/jobs/rigging.h"
#include "core/mesh/pieces.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/symmetry/layer_twins.h"
#include "core/rig/edit/joint_sliding.h"
#include "core/transfer/character_transfer.h"
#include "resources/creatures/dragon.h"
#include "resources/creatures/hiker.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

/// An open tube along X.
Mesh sleeve(const Vec3& centre, double radius) {
    return sheet([&](double u, double v) -> Vec3 {
        const double angle = 2 * std::numbers::pi * v;
        return centre + Vec3(u - 0.5, radius * std::cos(angle), radius * std::sin(angle));
    });
}

int vertex_near(const Mesh& mesh, const Vec3& place) {
    return PointSearch(mesh.positions).nearest(place);
}

float weight_of_part(const Rig& rig, int vertex, BodyPart part) {
    float sum = 0;
    for (const auto& [bone, weight] : rig.weights[vertex])
        sum += rig.skeleton[bone].role.part == part ? weight : 0;
    return sum;
}

} // namespace

class MendingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_ray_finds_the_arm_within_any_sleeve() {
        Dice dice(3);
        for (int trial = 0; trial < 12; ++trial) {
            const Vec3 centre(0, dice.between(-0.05, 0), dice.between(-0.05, 0.05));
            const double radius = dice.between(0.12, 0.2);
            const bool has_arm = trial % 3 > 0;
            Mesh mesh = joined(sleeve(centre, radius), ball({0, 0, -0.8}, 0.3));
            if (trial % 2 == 0) { // With a lining.
                const Mesh lining = sleeve(centre, radius - 0.004);
                std::vector<Triangle> inward = lining.triangles();
                std::ranges::for_each(inward, std::ranges::reverse);
                mesh = joined(mesh, make_mesh(lining.positions, inward));
            }
            mesh = has_arm ? joined(mesh, rod({-0.5, 0, 0}, {0.5, 0, 0}, 0.04)) : mesh;
            const LimbFinder finder(mesh.positions, mesh.triangles());
            const Vec3 middle = finder.middle({0.01, 0.003, 2}, -Vec3::UnitZ(), Vec3(0, 0, 0.1)).value_or(Vec3::Ones());
            VERIFY_BELOW(std::abs(middle.z() - (has_arm ? 0 : centre.z())), 0.008);
        }
    }

    void a_raised_ankle_leaves_the_toes_and_a_fine_marker_has_the_last_word() {
        const BodyJoints found = *body_joints_of(rigged_person().skeleton, BodyKind::Humanoid);
        const Vec3 ankle = found.at(BodyJoint::Foot, Side::Left) + Vec3(0, 0.08, 0);
        BodyJoints body = found;
        apply_markers(body, std::array{BodyMarker{"left_ankle", ankle}});
        VERIFY_BELOW((body.at(BodyJoint::Foot, Side::Left) - ankle).norm(), 1e-9);
        VERIFY_BELOW(std::abs((body.at(BodyJoint::Toes, Side::Left) - found.at(BodyJoint::Toes, Side::Left)).y()),
                     0.003);

        Dice dice(8);
        for (int trial = 0; trial < 10; ++trial) {
            std::vector<BodyMarker> given;
            for (const BodyMarker& marker : all_markers_of(found)) {
                if (dice.chance(0.6))
                    given.insert(given.begin(), {marker.name, marker.place + dice.vector(0.03)});
            }
            apply_markers(body = found, given);
            const std::vector<BodyMarker> placed = all_markers_of(body);
            for (const BodyMarker& marker : given)
                VERIFY_BELOW((std::ranges::find(placed, marker.name, &BodyMarker::name)->place - marker.place).norm(),
                             2e-3);
        }
    }

    void the_skin_slides_with_its_joint() {
        Rig rig = tube(2, 40);
        Skeleton moved = rig.skeleton;
        moved[1].joint.y() = 1.4;
        slide_weights(rig, moved);
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
            if (const double along = rig.mesh.positions(1, vertex) - 1.4; std::abs(along) > 0.05)
                QCOMPARE(rig.weights.leading_bone(vertex), along > 0 ? 1 : 0);
        }
    }

    void a_knee_landmark_moves_the_knee_alone_by_either_route() {
        const auto source = std::make_shared<const Rig>(rigged_person());
        const Mesh target = source->mesh;
        const CharacterTransfer transfer(source, target, "target", body_network());
        const int shin = find_role(source->skeleton, {BodyPart::Shin, Side::Left});
        const auto before_knee = [&](double drop) {
            return vertex_near(target, source->skeleton[shin].joint + Vec3(0, -drop, 0.06));
        };
        std::vector<Landmark> tips;
        for (const Vec3& place : {Vec3(0, 2, 0), Vec3(1, 1.4, 0), Vec3(-1, 1.4, 0), Vec3(-0.15, 0, 0.3)})
            tips.push_back({vertex_near(target, place), vertex_near(target, place)});
        for (const TransferRoute route : {TransferRoute::Body, TransferRoute::Surface}) {
            const Skeleton plain = transfer.run({tips, false, route}).rig.skeleton;
            for (const double drop : {0.06, 0.13}) {
                std::vector<Landmark> landmarks = tips;
                landmarks.push_back({before_knee(0), before_knee(drop)});
                const Skeleton led = transfer.run({landmarks, false, route}).rig.skeleton;
                const double wanted =
                    (target.positions.col(before_knee(drop)) - target.positions.col(before_knee(0))).y();
                VERIFY_BELOW(std::abs((led[shin].joint - source->skeleton[shin].joint).y() - wanted), 0.012);
                for (const BodyPart part : {BodyPart::Thigh, BodyPart::Foot}) {
                    const int bone = find_role(source->skeleton, {part, Side::Left});
                    VERIFY_BELOW((led[bone].joint - plain[bone].joint).norm(), 0.02);
                }
            }
        }
    }

    void objects_and_pieces_are_found_by_name() {
        const std::vector<PiecedObject> objects = objects_of(outfitted_person());
        QCOMPARE(objects.size(), 4U);
        QCOMPARE(objects[3].pieces.size(), 2U);
        QCOMPARE(objects_of(unwelded(small_person().mesh)).at(0).pieces.size(), 1U);
        QCOMPARE(find_object(outfitted_project(), "Sash#2").piece_vertex, objects[3].pieces[1][0]);
        VERIFY_MENTIONS(refusal([] { find_object(outfitted_project(), "Hat"); }), "\"Sash\" (#1 to #2)");
    }

    void an_ignored_object_does_not_change_the_body() {
        const Mesh lamp_post = rod({0.2, -0.5, 0.3}, {-1.4, 2.6, 0.2}, 0.25);
        Project project;
        project.examples = one_example(with_object(small_person().mesh, lamp_post, "Post"), "hero");
        project = with_object_ignored(project, find_object(project, "Post"), true);
        project.rigging->stance = Stance::Keep;
        const Rig rig = *rig_project(project, source_models()).project.rig;
        QCOMPARE(rig.body, BodyKind::Humanoid);
        VERIFY_BELOW(limb_error(rig.skeleton, small_person().skeleton), 0.04);
        project = with_object_ignored(project, find_object(project, "Body"), true);
        VERIFY_MENTIONS(refusal([&] { rig_project(project, source_models()); }), "all of it is ignored");
    }

    void a_chain_takes_a_whole_cape_and_none_of_the_body() {
        const Mesh cloth = sheet(
            [](double u, double v) { return Vec3((u - 0.5) * (0.3 + 0.4 * v), 1.42 - 0.8 * v, -0.13 - 0.1 * v); });
        for (const bool is_own_object : {true, false}) {
            const Mesh body = rigged_person().mesh;
            Rig rig = rigged_person();
            rig.mesh = is_own_object ? with_object(body, cloth, "Cape") : joined(body, cloth);
            std::vector<int> sources = all_indices(body.vertex_count());
            for (const auto& point : cloth.positions.colwise())
                sources.push_back(vertex_near(body, point));
            rig.weights = rig.weights.gathered(sources);
            DrawnChain chain{.part = BodyPart::Cape};
            for (const double down : {0.0, 0.3, 0.65, 1.0}) {
                chain.points.emplace_back(0, 1.42 - 0.8 * down, -0.13 - 0.1 * down);
                chain.vertices.push_back(body.vertex_count() + vertex_near(cloth, chain.points.back()));
            }
            const Rig drawn = with_drawn_chain(rig, PaintTopology(rig.mesh), chain);
            validate(drawn, "rig");
            QCOMPARE(drawn.bone_count(), rig.bone_count() + 3);
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
                if (vertex < body.vertex_count())
                    VERIFY_BELOW(weight_of_part(drawn, vertex, BodyPart::Cape), 0.2);
                else if (rig.mesh.positions(1, vertex) < 1.1)
                    VERIFY_BELOW(0.9, weight_of_part(drawn, vertex, BodyPart::Cape));
            }
        }
    }

    void a_chain_is_mirrored_only_onto_the_other_side() {
        const Vec3 root(0.08, 1.6, -0.14);
        const Vec3 tip(0.12, 1.15, -0.18);
        const Vec3 flip(-1, 1, 1);
        const Mesh plait = rod(root, tip, 0.02);
        Rig rig = rigged_person();
        const int first = rig.mesh.vertex_count();
        rig.mesh = with_object(with_object(rig.mesh, plait, "Left"),
                               rod(root.cwiseProduct(flip), tip.cwiseProduct(flip), 0.02), "Right");
        std::vector<int> sources;
        for (const auto& point : rig.mesh.positions.colwise())
            sources.push_back(vertex_near(rigged_person().mesh, point));
        rig.weights = rig.weights.gathered(sources);
        const DrawnChain chain{{root, tip}, {first + vertex_near(plait, root), first + vertex_near(plait, tip)}};
        const auto bones_added = [&](const std::vector<int>& twins) {
            return with_drawn_chain(rig, PaintTopology(rig.mesh), chain, twins).bone_count() - rig.bone_count();
        };
        QCOMPARE(bones_added(layer_twins(rig.mesh, {Vec3::UnitX(), 0})), 2);
        QCOMPARE(bones_added(all_indices(rig.mesh.vertex_count())), 1); // Each plait is its own mirror image.
        QCOMPARE(bones_added(std::vector<int>(rig.mesh.vertex_count(), -1)), 1);
    }

    void a_mirror_image_is_on_its_own_layer_or_its_twins() {
        const Mesh gloved = with_object(with_object(outfitted_person(), ball({0.62, 0.92, 0.03}, 0.07), "Glove.L"),
                                        ball({-0.62, 0.92, 0.03}, 0.07), "Glove.R");
        const std::vector<int> twins = layer_twins(gloved, {Vec3::UnitX(), 0});
        const std::vector<int> plait = vertices_named(gloved, "Plait");
        for (const int vertex : plait)
            QVERIFY(twins[vertex] < 0 || std::ranges::binary_search(plait, twins[vertex]));
        const std::vector<int> right = vertices_named(gloved, "Glove.R");
        for (const int vertex : vertices_named(gloved, "Glove.L"))
            QVERIFY(std::ranges::binary_search(right, twins[vertex]));
    }

    void edits_of_a_selection_keep_locks_and_add_up_to_one() {
        Dice dice(2);
        Rig rig = tube(4);
        rig.skeleton[2].locks.weights = true;
        const Rig before = rig;
        const PaintTopology topology(rig.mesh);
        for (int trial = 0; trial < 30; ++trial) {
            std::vector<int> vertices = all_indices(rig.mesh.vertex_count());
            std::erase_if(vertices, [&](int) { return dice.chance(0.6); });
            if (trial % 3 == 0)
                set_weight(rig, vertices, dice.below(2), static_cast<float>(dice.between(0, 1)));
            else if (trial % 3 == 1)
                smooth_weights(rig, topology, vertices);
            else
                prune_weights(rig, vertices, 0.2F);
            validate(rig, "rig");
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
                VERIFY_BELOW(std::abs(rig.weights.weight(vertex, 2) - before.weights.weight(vertex, 2)), 1e-3);
        }
        QVERIFY(rig.weights != before.weights);
    }

    void the_samples_rig_without_a_warning() {
        Project project;
        project.examples = one_example(creatures::hiker(), "person");
        const RiggingResult person = rig_project(project, source_models());
        for (const Warning& warning : person.warnings)
            QFAIL(describe(warning).c_str());
        QCOMPARE(objects_of(person.project.rig->mesh).size(), 7U);
        QVERIFY(find_role(person.project.rig->skeleton, {BodyPart::LittleFinger, Side::Right, 2}) >= 0);

        project.examples = one_example(creatures::dragon(), "dragon");
        const RiggingResult dragon = rig_project(project, source_models());
        for (const Warning& warning : dragon.warnings)
            QFAIL(describe(warning).c_str());
        QCOMPARE(creature_plan_of(dragon.project.rig->skeleton)->limbs_of(LimbKind::Wing).size(), 2U);
    }
};

MARROW_TEST_CLASS(MendingTest);
#include "mending_test.moc"
#include <numbers>
