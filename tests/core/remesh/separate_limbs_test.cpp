#include "core/anatomy/standard_skeleton.h"
#include "core/base/parallel.h"
#include "core/io/load/load_asset.h"
#include "core/jobs/rigging.h"
#include "core/mesh/graph.h"
#include "core/mesh/weld.h"
#include "core/remesh/min_cut.h"
#include "core/remesh/separate_limbs.h"
#include "core/scan/cleaning.h"
#include "core/scan/registration.h"
#include "resources/creatures/blueprint.h"
#include "tests/support/check.h"
#include "tests/support/people.h"
#include "tests/support/shapes.h"

#include <map>
#include <random>
#include <set>

using namespace marrow;
using namespace marrow::testing;

namespace {

enum class Fusion { None, HandOnThigh, ArmOnRibs, Shins, WholeLegs, HandsOnBelly, Robe };

/// The left side's joints from the shoulder to the toe tips.
std::array<Vec3, side_joint_count> side_joints(Fusion fusion, Side side) {
    std::array<Vec3, side_joint_count> joints{{{0.2, 1.41, 0},
                                               {0.39, 1.2, -0.02},
                                               {0.55, 1.01, 0},
                                               {0.65, 0.9, 0},
                                               {0.1, 0.92, 0},
                                               {0.13, 0.5, 0.01},
                                               {0.15, 0.08, 0},
                                               {0.15, 0.04, 0.1},
                                               {0.15, 0.04, 0.16}}};
    const auto set = [&](int first, std::initializer_list<Vec3> places) {
        std::ranges::copy(places, joints.begin() + first);
    };
    if (fusion == Fusion::HandOnThigh && side == Side::Left)
        set(1, {{0.34, 1.14, -0.02}, {0.25, 0.88, 0}, {0.19, 0.74, 0}});
    if (fusion == Fusion::ArmOnRibs && side == Side::Left)
        set(1, {{0.165, 1.11, 0}, {0.33, 0.95, 0.12}, {0.42, 0.86, 0.18}});
    if (fusion == Fusion::HandsOnBelly)
        set(1, {{0.3, 1.15, 0.08}, {0.13, 1.08, 0.19}, {0.01, 1.08, 0.145}});
    if (fusion == Fusion::Shins)
        set(5, {{0.14, 0.5, 0.01}, {0.035, 0.12, 0}, {0.1, 0.04, 0.1}});
    if (fusion == Fusion::WholeLegs)
        set(4, {{0.075, 0.92, 0}, {0.052, 0.5, 0.01}, {0.038, 0.08, 0}, {0.1, 0.04, 0.1}});
    return joints;
}

/// A person on the standard skeleton, whose flesh melts together where it touches.
Rig fused_person(Fusion fusion, int resolution = 110) {
    BodyJoints body;
    const std::array<Vec3, trunk_joint_count> trunk{
        {{0, 0.97, 0}, {0, 1.2, 0}, {0, 1.46, 0}, {0, 1.58, 0}, {0, 1.7, 0}}};
    for (int joint = 0; joint < trunk_joint_count; ++joint)
        body.places.col(joint) = trunk[joint];
    for (const Side side : both_sides) {
        const auto joints = side_joints(fusion, side);
        for (int joint = 0; joint < side_joint_count; ++joint) {
            body.places.col(index_of(BodyJoint::UpperArm, side) + joint) =
                joints[joint].cwiseProduct(Vec3(side == Side::Left ? 1 : -1, 1, 1));
        }
    }
    using enum BodyPart;
    const std::map<BodyPart, Vec2> radii{
        {Hips, {0.135, 0.135}},     {Spine, {0.135, 0.135}},    {Neck, {0.05, 0.05}},      {Head, {0.08, 0.09}},
        {Shoulder, {0.055, 0.055}}, {UpperArm, {0.055, 0.045}}, {Forearm, {0.045, 0.035}}, {Hand, {0.035, 0.035}},
        {Thigh, {0.085, 0.06}},     {Shin, {0.06, 0.045}},      {Foot, {0.04, 0.035}},     {Toes, {0.035, 0.03}}};
    creatures::Blueprint plan{.skeleton = standard_skeleton(body), .flesh = {}, .softness = 0.25};
    for (int bone = 0; bone < count_of(plan.skeleton); ++bone) {
        const Bone& own = plan.skeleton[bone];
        if (const auto size = radii.find(own.role.part); size != radii.end())
            plan.flesh.push_back({bone, own.joint, own.tail(), size->second[0], size->second[1]});
        if (fusion == Fusion::Robe && (own.role.part == Thigh || own.role.part == Shin)) {
            const Vec3 inward(0.15, 1, 1);
            plan.flesh.push_back({bone, own.joint.cwiseProduct(inward), own.tail().cwiseProduct(inward), 0.19, 0.2});
        }
    }
    Rig rig = creatures::grow(plan, resolution);
    rig.body = BodyKind::Humanoid;
    return rig;
}

Rig with_separated(Rig rig, const SeparatedMesh& separated) {
    rig.mesh = separated.mesh;
    rig.weights = separated.weights;
    return rig;
}

std::vector<Triangle> welded_triangles(const Mesh& mesh) {
    const Points as_in_a_file = mesh.positions.cast<float>().cast<double>();
    return weld(std::array{&as_in_a_file}).apply(mesh.triangles());
}

/// How many directed edges lack exactly one opposite.
int unpaired_edges(const Mesh& mesh) {
    std::map<Edge, int> counts;
    for (const Edge& edge : triangle_edges(welded_triangles(mesh)))
        ++counts[edge];
    return static_cast<int>(std::ranges::count_if(counts, [&](const auto& entry) {
        return entry.second != 1 || !counts.contains({entry.first.second, entry.first.first});
    }));
}

/// V - E + F of a closed mesh. Cutting through a bridge adds two.
int euler_characteristic(const Mesh& mesh) {
    const std::vector<Triangle> triangles = welded_triangles(mesh);
    std::set<int> vertices;
    for (const Triangle& triangle : triangles)
        vertices.insert(triangle.begin(), triangle.end());
    return count_of(vertices) - count_of(triangles) / 2;
}

/// The greatest weight of a forearm, hand or shin beside a vertex that another chain leads.
float worst_leak(const Rig& rig) {
    const auto chain_of = [&](int bone) { return find_plan(rig.body)->chain_with(rig.skeleton[bone].role); };
    float worst = 0;
    for (const auto& [a, b] : triangle_edges(rig.mesh.triangles())) {
        for (const auto& [bone, weight] : rig.weights[a]) {
            const BodyPart part = rig.skeleton[bone].role.part;
            const bool is_lower = part == BodyPart::Forearm || part == BodyPart::Hand || part == BodyPart::Shin;
            if (is_lower && chain_of(bone) != chain_of(rig.weights.leading_bone(b)))
                worst = std::max(worst, weight);
        }
    }
    return worst;
}

/// Each face with its own vertices, on one of two UV islands, materials and objects; and with all other attributes.
Rig as_dressed_soup(Rig rig) {
    const std::vector<int> origins = rig.mesh.surface->corners;
    const std::vector<Vec3f> normals = corner_normals(rig.mesh);
    const Points positions = gather(rig.mesh.positions, origins);
    Surface surface;
    surface.face_starts = rig.mesh.surface->face_starts;
    surface.corners = all_indices(count_of(origins));
    surface.materials.resize(2);
    surface.parts = {"back", "front"};
    MorphTarget lift{.name = "lift"};
    for (int face = 0; face < surface.face_count(); ++face) {
        const int island = positions(2, surface.face_starts[face]) > 0 ? 1 : 0;
        surface.face_materials.push_back(island);
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
            surface.uvs.emplace_back(0.25 + 0.5 * island + 0.2 * positions(0, corner), positions(1, corner) / 2);
            surface.colours.push_back(rig.mesh.surface->colours[origins[corner]]);
            lift.vertices.push_back(corner);
            lift.offsets.emplace_back(0, positions(1, corner), 0);
        }
    }
    surface.face_parts = surface.face_materials;
    surface.more_uvs = {surface.uvs};
    rig.mesh = make_mesh(positions, surface);
    rig.mesh.normals = normals;
    rig.mesh.tangents.assign(normals.size(), {1, 0, 0, 1});
    rig.mesh.morphs = std::make_shared<MorphTargets>(1, lift);
    rig.weights = rig.weights.gathered(origins);
    return rig;
}

} // namespace

Q_DECLARE_METATYPE(Fusion)

class SeparateLimbsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void scans_that_are_all_fused_somewhere_give_a_template_that_is_not() {
        std::vector<RawScan> scans;
        for (const Fusion fusion : {Fusion::HandOnThigh, Fusion::Shins}) {
            scans.push_back({std::to_string(scans.size()), std::make_shared<const Mesh>(fused_person(fusion).mesh)});
            QVERIFY(find_flaws(*scans.back().mesh).genus > 0);
        }
        const SurfaceFlaws flaws = find_flaws(register_scans(scans, body_network(), nullptr).examples.mesh());
        QVERIFY(flaws.genus == 0 && flaws.boundary_length == 0);
    }

    void rigging_offers_the_cut_and_the_project_keeps_it() {
        Project project;
        project.examples = one_example(fused_person(Fusion::HandOnThigh).mesh, "hero.obj");
        const auto fused = [](const RiggingResult& result) {
            return std::ranges::count(result.warnings, WarningKind::FusedLimbs, &Warning::kind);
        };
        const RiggingResult whole = rig_project(project, source_models());
        QCOMPARE(fused(whole), 1);
        project = whole.project;
        project.rigging->separates_limbs = true;
        const RiggingResult cut = rig_project(project, source_models());
        QCOMPARE(fused(cut), 0);
        VERIFY_MENTIONS(cut.body.cuts.at(0).c_str(), "from the left thigh");
        project = parse_project(serialise_project(cut.project), "hero.marrow");
        QVERIFY(project.rigging->separates_limbs);
        QCOMPARE(project.examples.mesh().vertex_count(), project.rig->mesh.vertex_count());
        QVERIFY(rig_project(project, source_models()).body.cuts.empty());
    }

    void fused_limbs_come_apart_and_stay_closed_data() {
        QTest::addColumn<Fusion>("fusion");
        QTest::addColumn<int>("bridges");
        QTest::newRow("hand on thigh") << Fusion::HandOnThigh << 1;
        QTest::newRow("arm on ribs") << Fusion::ArmOnRibs << 0;
        QTest::newRow("shins") << Fusion::Shins << 1;
        QTest::newRow("whole legs") << Fusion::WholeLegs << 0;
        QTest::newRow("hands on belly") << Fusion::HandsOnBelly << 2;
    }

    void fused_limbs_come_apart_and_stay_closed() {
        QFETCH(Fusion, fusion);
        QFETCH(int, bridges);
        const Rig rig = fused_person(fusion);
        const SeparatedMesh separated = separate_limbs(rig);
        QVERIFY(!separated.cuts.empty());
        QCOMPARE(find_fused_limbs(rig).size(), separated.cuts.size());
        const Rig parted = with_separated(rig, separated);
        validate(parted, "parted");
        QVERIFY(parted.mesh.positions.leftCols(rig.mesh.vertex_count()) == rig.mesh.positions);
        QCOMPARE(unpaired_edges(parted.mesh), unpaired_edges(rig.mesh));
        QCOMPARE(euler_characteristic(parted.mesh), euler_characteristic(rig.mesh) + 2 * bridges);
        VERIFY_BELOW(0.2, worst_leak(rig));
        VERIFY_BELOW(worst_leak(parted), 0.02);
        QVERIFY(find_fused_limbs(parted).empty());
    }

    void a_place_names_its_bones_and_its_seam() {
        const Rig rig = fused_person(Fusion::HandOnThigh);
        const std::vector<FusedPlace> places = find_fused_limbs(rig);
        QCOMPARE(count_of(places), 1);
        QCOMPARE(places[0].bone, find_role(rig.skeleton, {BodyPart::Hand, Side::Left}));
        QCOMPARE(places[0].other_bone, find_role(rig.skeleton, {BodyPart::Thigh, Side::Left}));
        const Bone& hand = rig.skeleton[places[0].bone];
        for (const int vertex : places[0].vertices)
            VERIFY_BELOW(distance_to_segment(rig.mesh.positions.col(vertex), hand.joint, hand.tail()), 0.06);
    }

    void what_is_meant_to_be_one_stays() {
        for (const Fusion fusion : {Fusion::None, Fusion::Robe}) {
            const Rig rig = fused_person(fusion);
            QVERIFY(find_fused_limbs(rig).empty());
            const SeparatedMesh separated = separate_limbs(rig);
            QVERIFY(separated.mesh.surface == rig.mesh.surface);
            QVERIFY(separated.weights == rig.weights);
            QCOMPARE(separated.sources, all_indices(rig.mesh.vertex_count()));
        }
    }

    void attributes_follow_across_uv_seams() {
        const Rig rig = as_dressed_soup(fused_person(Fusion::ArmOnRibs));
        const SeparatedMesh separated = separate_limbs(rig);
        QCOMPARE(count_of(separated.cuts), 1);
        const Mesh& mesh = separated.mesh;
        const Surface& surface = *mesh.surface;
        QCOMPARE(unpaired_edges(mesh), unpaired_edges(rig.mesh));
        QCOMPARE(count_of(surface.colours), mesh.vertex_count());
        QCOMPARE(count_of(surface.face_materials), surface.face_count());
        QCOMPARE(surface.face_parts, surface.face_materials);
        QVERIFY(surface.more_uvs[0] == surface.uvs);
        for (const std::size_t size : {surface.uvs.size(), mesh.normals.size(), mesh.tangents.size()})
            QCOMPARE(size, surface.corners.size());
        for (int face = rig.mesh.surface->face_count(); face < surface.face_count(); ++face) {
            for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
                VERIFY_BELOW(std::abs(surface.uvs[corner].x() - 0.25 - 0.5 * surface.face_materials[face]), 0.05);
                QVERIFY(mesh.normals[corner].isUnitary(1e-4F));
                VERIFY_BELOW(std::abs(mesh.normals[corner].dot(mesh.tangents[corner].head<3>())), 1e-3);
            }
        }
        const MorphTarget& lift = mesh.morphs->front();
        QCOMPARE(lift.vertices, all_indices(mesh.vertex_count()));
        for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex)
            QVERIFY(lift.offsets[vertex] == lift.offsets[separated.sources[vertex]]);
    }

    void holes_and_winding_do_not_hide_a_seam() {
        const Rig whole = fused_person(Fusion::WholeLegs);
        std::mt19937 random(1);
        std::vector<Triangle> holed = whole.mesh.triangles();
        std::erase_if(holed, [&](const Triangle&) { return random() % 25 == 0; });
        std::vector<Triangle> inside_out = whole.mesh.triangles();
        for (Triangle& triangle : inside_out)
            std::swap(triangle[1], triangle[2]);
        for (const auto& triangles : {holed, inside_out}) {
            Rig rig = whole;
            rig.mesh = make_mesh(whole.mesh.positions, triangles);
            VERIFY_BELOW(worst_leak(with_separated(rig, separate_limbs(rig))), 0.02);
        }
    }

    void broken_meshes_give_sound_ones() {
        const Rig whole = fused_person(Fusion::WholeLegs, 70);
        Rig rig = whole;
        rig.mesh = {whole.mesh.positions};
        QVERIFY(separate_limbs(rig).cuts.empty());
        std::mt19937 random(2);
        for (const int faults : {30, 300, 3000}) {
            std::vector<Triangle> triangles = whole.mesh.triangles();
            Points positions = whole.mesh.positions;
            const auto any = [&] { return triangles[random() % triangles.size()]; };
            for (int fault = 0; fault < faults; ++fault) {
                const Triangle finned = any();
                triangles.push_back({finned[0], finned[1], any()[0]});
                const Triangle collapsed = any();
                positions.col(collapsed[0]) = positions.col(collapsed[1]);
            }
            rig.mesh = make_mesh(positions, triangles);
            validate(with_separated(rig, separate_limbs(rig)), "broken");
        }
    }

    void threads_change_nothing() {
        const Rig rig = fused_person(Fusion::HandsOnBelly);
        SeparatedMesh alone;
        with_threads(1, [&] { alone = separate_limbs(rig); });
        const SeparatedMesh together = separate_limbs(rig);
        QCOMPARE(alone.mesh.surface->corners, together.mesh.surface->corners);
        QVERIFY(alone.mesh.positions == together.mesh.positions);
        QVERIFY(alone.weights == together.weights);
    }

    void the_cut_is_the_cheapest_of_all() {
        constexpr int count = 9;
        std::mt19937 random(3);
        for (int trial = 0; trial < 50; ++trial) {
            std::vector<double> leanings;
            std::vector<CutLink> links;
            for (int node = 0; node < count; ++node) {
                leanings.push_back(static_cast<double>(random() % 21) - 10);
                for (const int step : {1, 3})
                    links.push_back({node, (node + step) % count, static_cast<double>(random() % 6)});
            }
            const auto cost = [&](const auto& label) {
                double sum = 0;
                for (int node = 0; node < count; ++node)
                    sum -= label(node) ? leanings[node] : 0;
                for (const CutLink& link : links)
                    sum += label(link.a) != label(link.b) ? link.cost : 0;
                return sum;
            };
            const std::vector<bool> labels = minimum_cut(leanings, links);
            const double found = cost([&](int node) { return labels[node]; });
            for (int bits = 0; bits < 1 << count; ++bits)
                QVERIFY(found <= cost([&](int node) { return (bits >> node & 1) != 0; }));
        }
    }
};

MARROW_TEST_CLASS(SeparateLimbsTest);
#include "separate_limbs_test.moc"
