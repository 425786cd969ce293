#include "tests/support/people.h"

#include "resources/creatures/person.h"

#include "core/io/load/load_asset.h"
#include "core/io/model_file.h"
#include "core/jobs/rigging.h"
#include "core/skin/object_rules.h"

#include <numbers>

namespace marrow::testing {

const BodyNetwork& body_network() {
    static const BodyNetwork network = load_body_network(source_models().body);
    return network;
}

ModelFiles source_models() {
    const Path folder = Path(MARROW_SOURCE_DIR) / "resources/network";
    return {folder / "body/body.net", folder / "skeleton.net"};
}

const Rig& small_person() {
    static const Rig rig = creatures::person(90);
    return rig;
}

RiggedCharacter rig_mesh(const Mesh& mesh, const RiggingOptions& options) {
    return rig_character(one_example(mesh, "hero.obj"), std::nullopt, {body_network()}, options);
}

const Rig& rigged_person() {
    static const Rig rig =
        rig_character(one_example(small_person().mesh, "person"), std::nullopt, {body_network()}).rig;
    return rig;
}

double limb_error(const Skeleton& found, const Skeleton& truth, const Transform& truth_to_found) {
    using enum BodyPart;
    double sum = 0;
    for (const auto& [part, name] : {std::pair{UpperArm, "arm_01"},
                                     {Forearm, "arm_02"},
                                     {Hand, "arm_03"},
                                     {Thigh, "leg_01"},
                                     {Shin, "leg_02"},
                                     {Foot, "leg_03"}}) {
        for (const Side side : both_sides) {
            const Vec3 place = truth.at(find_bone(truth, name + std::string(side == Side::Left ? ".L" : ".R"))).joint;
            sum += (truth_to_found.inverse() * found.at(find_role(found, {part, side})).joint - place).norm();
        }
    }
    return sum / 12;
}

Mesh person_with_fingers(int fingers) {
    creatures::Blueprint person = creatures::person_blueprint();
    const int hand = find_bone(person.skeleton, "arm_03.L");
    for (int finger = 0; finger < fingers; ++finger) {
        const double across = (fingers - 1) / 2.0 - finger;
        person.both_sides(
            {hand, {0.615, 0.92, 0.025 + 0.018 * across}, {0.7, 0.825, 0.015 + 0.05 * across}, 0.013, 0.012});
    }
    person.both_sides({hand, {0.56, 0.975, 0.05}, {0.59, 0.94, 0.15}, 0.015, 0.013});
    return creatures::grow(person, 170).mesh;
}

Mesh skirt() {
    constexpr int around = 40;
    constexpr int rings = 14;
    Points points(3, around * rings);
    Surface surface;
    for (int vertex = 0; vertex < around * rings; ++vertex) {
        const int ring = vertex / around;
        const double down = ring / (rings - 1.0);
        const double angle = 2 * std::numbers::pi * vertex / around;
        points.col(vertex) =
            Vec3((0.165 + 0.13 * down) * std::sin(angle), 1.04 - 0.5 * down, (0.115 + 0.13 * down) * std::cos(angle));
        const int next = ring * around + (vertex + 1) % around;
        if (ring + 1 < rings)
            surface.add_face(std::array{vertex, vertex + around, next + around, next});
    }
    return make_mesh(points, surface);
}

Mesh joined(const Mesh& a, const Mesh& b) {
    Points points(3, a.vertex_count() + b.vertex_count());
    points << a.positions, b.positions;
    std::vector<Triangle> triangles = a.triangles();
    for (const auto& [i, j, k] : b.triangles())
        triangles.push_back({i + a.vertex_count(), j + a.vertex_count(), k + a.vertex_count()});
    return make_mesh(points, triangles);
}

Mesh with_object(const Mesh& mesh, const Mesh& added, const std::string& name) {
    const Mesh both = joined(mesh, added);
    Surface surface = *both.surface;
    surface.parts = mesh.surface->parts.empty() ? std::vector<std::string>{"Body"} : mesh.surface->parts;
    surface.face_parts = mesh.surface->face_parts;
    surface.face_parts.resize(mesh.triangles().size());
    surface.face_parts.resize(both.triangles().size(), count_of(surface.parts));
    surface.parts.push_back(name);
    return {both.positions, std::make_shared<const Surface>(surface)};
}

const Mesh& outfitted_person() {
    static const Mesh mesh = [] {
        const Mesh plait =
            with_object(small_person().mesh, rod({0.06, 1.62, -0.12}, {0.1, 1.15, -0.16}, 0.025), "Plait");
        const Mesh staff = with_object(plait, rod({0.6, 0.93, -0.3}, {0.6, 0.93, 0.4}, 0.012), "Staff");
        return with_object(
            staff,
            joined(rod({-0.1, 1.05, 0.11}, {0.1, 1.35, 0.12}, 0.012), rod({-0.1, 1.3, 0.12}, {-0.1, 1.2, 0.12}, 0.01)),
            "Sash");
    }();
    return mesh;
}

const Project& outfitted_project() {
    static const Project project = [] {
        Project given;
        given.examples = one_example(outfitted_person(), "hero.obj");
        return rig_project(given, source_models()).project;
    }();
    return project;
}

std::vector<int> vertices_named(const Mesh& mesh, const std::string& object) {
    const ObjectRule rule{object};
    return vertices_of(mesh, {&rule, 1});
}

} // namespace marrow::testing
