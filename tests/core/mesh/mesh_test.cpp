#include "core/base/disjoint_sets.h"
#include "core/base/rotation.h"
#include "core/mesh/correspondence.h"
#include "core/mesh/patches.h"
#include "core/mesh/query/inside.h"
#include "core/mesh/query/interior.h"
#include "core/mesh/query/surface_query.h"
#include "core/mesh/symmetry/symmetry.h"
#include "core/mesh/weld.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// How far the map's images are from the true ones, on a shape that is symmetric about x = 0 in its bind pose.
double mirror_error(const Mirror& mirror, const Points& bind) {
    return (mirror.mirrored(bind) - bind).colwise().norm().mean() / diagonal(bind);
}

} // namespace

class MeshTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void concave_polygons_are_covered_exactly() {
        Dice dice(2);
        for (int trial = 0; trial < 100; ++trial) {
            const int corners = 4 + dice.below(9);
            Points star(3, corners);
            for (int k = 0; k < corners; ++k)
                star.col(k) = dice.between(0.2, 1) *
                              (from_rotation_vector({0, 0, 2 * std::numbers::pi * k / corners}) * Vec3::UnitX());
            Surface surface;
            surface.add_face(all_indices(corners));
            const Mesh mesh = make_mesh(star, surface);
            QCOMPARE(count_of(mesh.triangles()), corners - 2);
            // Signed and unsigned areas agree only if no triangle is turned over.
            VERIFY_BELOW(std::abs(vertex_areas(star, mesh.triangles()).sum() -
                                  area_vectors(star, mesh.triangles()).row(2).sum()),
                         1e-9);
        }
    }

    void welding_joins_only_what_coincides_in_every_pose() {
        const Mesh soup = unwelded(tube(2).mesh);
        QCOMPARE(weld(std::array{&soup.positions}).count(), tube(2).mesh.vertex_count());
        Points parted = soup.positions;
        parted(0, 0) += 0.01;
        QCOMPARE(weld(std::array<const Points*, 2>{&soup.positions, &parted}).count(), tube(2).mesh.vertex_count() + 1);
    }

    void shells_and_clouds_get_a_connected_graph() {
        const Mesh soup = unwelded(tube(1, 4, 6).mesh);
        for (const std::span<const Triangle> triangles : {std::span(soup.triangles()), std::span<const Triangle>()}) {
            const Graph graph = connected_graph(std::array{&soup.positions}, triangles);
            QVERIFY(std::isfinite(std::ranges::max(graph_distances(graph, soup.positions, std::array{0}))));
        }
    }

    void patches_are_connected_and_blend_to_one() {
        const Mesh& mesh = small_fox().mesh;
        const Graph graph(mesh.vertex_count(), triangle_edges(mesh.triangles()));
        const Patches patches = make_patches(graph, mesh.positions, 200, 0.5);
        DisjointSets pieces(graph.size());
        for (const auto& [a, b] : graph.edges()) {
            if (patches.of_vertex[a] == patches.of_vertex[b])
                pieces.join(a, b);
        }
        QCOMPARE(label_count(pieces.labels()), 200);
        for (const Patches::Blend& blend : patches.blends)
            VERIFY_BELOW(std::abs(Eigen::Vector4f(blend.shares.data()).sum() - 1), 1e-5);
    }

    void inside_is_right_with_a_hole() {
        const Mesh mesh = tube(3).mesh;
        const SurfaceQuery query(mesh.positions, std::span(mesh.triangles()).subspan(6));
        Dice dice(3);
        for (int trial = 0; trial < 200; ++trial) {
            const Vec3 point = Vec3(0, 1.5, 0) + dice.vector(0.5);
            const double radius = std::hypot(point.x(), point.z());
            if (std::abs(radius - 0.245) > 0.01)
                QCOMPARE(query.contains(point), radius < 0.245);
        }
    }

    void points_are_brought_inside() {
        const Mesh mesh = tube(3).mesh;
        const SurfaceQuery query(mesh.positions, mesh.triangles());
        const Vec3 outside(0.3, 1.5, 0);
        QVERIFY(query.contains(
            Interior(mesh.positions, mesh.triangles(), all_indices(mesh.vertex_count())).nearest(outside)));
        QVERIFY(query.contains(moved_inside(outside, mesh)));
        QCOMPARE(moved_inside(Vec3(0.1, 1, 0), mesh), Points(Vec3(0.1, 1, 0)));
    }

    void poses_match_by_corner_but_shuffled_vertices_do_not() {
        const Mesh mesh = small_fox().mesh;
        QCOMPARE(as_pose_of(mesh, unwelded(mesh)).value_or(Points()), mesh.positions);
        std::vector<int> order = all_indices(mesh.vertex_count());
        std::ranges::shuffle(order, std::mt19937(4));
        QVERIFY(!as_pose_of(mesh, {gather(mesh.positions, order)}));
    }

    void mirror_is_found_in_a_lopsided_pose() {
        const Rig& fox = small_fox();
        const Points walking = skin(fox, fox.clips[0].keys[1].pose);
        // With its quads the faces are symmetric. As triangles they are not, and the geometry must tell.
        for (const Mesh& mesh : {Mesh{walking, fox.mesh.surface}, make_mesh(walking, fox.mesh.triangles())}) {
            const Mirror mirror = find_mirror(mesh);
            QVERIFY(mirror.is_convincing());
            VERIFY_BELOW(mirror_error(mirror, fox.mesh.positions), 0.012);
        }
    }

    void a_lopsided_body_is_not_convincing() {
        Dice dice(5);
        creatures::Blueprint plan = random_plan(creatures::Kind::Biped, dice);
        std::erase_if(plan.flesh, [&](const creatures::Flesh& piece) {
            return plan.skeleton[piece.bone].name.starts_with("arm") && piece.to.x() > 0;
        });
        QVERIFY(!find_mirror(grow(plan, 60).mesh).is_convincing());
    }
};

MARROW_TEST_CLASS(MeshTest);
#include "mesh_test.moc"
