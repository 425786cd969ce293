#include "core/bake/lightening.h"

#include "core/bake/chart_packing.h"
#include "core/bake/dense_surface.h"
#include "core/bake/reduction.h"
#include "core/bake/tangents.h"
#include "core/bake/texels.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/mesh/morphs.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/people.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

Colour paint_at(const Vec3& place) {
    return Vec3f(0.5F + 0.4F * (5 * place).cast<float>().array().sin()).homogeneous();
}

/// With fine ripples, and colours at its vertices.
Rig rippled_tube() {
    Rig rig = tube(2, 100, 96);
    Surface surface = *rig.mesh.surface;
    for (auto point : rig.mesh.positions.colwise()) {
        const double swell = 1 + 0.02 * std::sin(30 * point.y() + 6 * std::atan2(point.x(), point.z()));
        point = point.cwiseProduct(Vec3(swell, 1, swell)).eval();
        surface.colours.push_back(paint_at(point));
    }
    rig.mesh.surface = std::make_shared<const Surface>(surface);
    return rig;
}

struct Difference {
    double colour = 0;
    double normal = 0;
};

/// The means along the tube's side.
Difference between_looks(const Mesh& dense, const Mesh& light) {
    const DenseSurface before(dense, false);
    const DenseSurface after(light, false);
    Difference difference;
    int count = 0;
    for (int vertex = 1000; vertex < dense.vertex_count() - 1000; vertex += 7, ++count) {
        const Vec3 point = dense.positions.col(vertex);
        const Vec3 outward = Vec3(point.x(), 0, point.z()).normalized();
        const SurfacePoint own = before.find(point, outward, 0.1);
        const SurfacePoint other = after.find(point, outward, 0.1);
        difference.colour += (before.colour(own) - after.colour(other)).norm();
        difference.normal += (before.normal(own) - after.normal(other)).norm();
    }
    return {difference.colour / count, difference.normal / count};
}

} // namespace

class LighteningTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_reduced_limb_keeps_loops_where_it_bends_and_morphs() {
        Rig rig = tube(2, 60, 32);
        MorphTarget bulge{.name = "bulge", .parts = {0}};
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
            const Vec3f point = rig.mesh.positions.col(vertex).cast<float>();
            bulge.vertices.push_back(vertex);
            bulge.offsets.emplace_back(std::exp(-std::pow((point.y() - 0.4F) / 0.1F, 2.0F)) *
                                       Vec3f(point.x(), 0, point.z()) / 2);
        }
        rig.mesh.morphs = std::make_shared<const MorphTargets>(MorphTargets{bulge});
        const ReducedRig reduced = reduce(rig, 600, UvSeams::Keep);
        const Rig& light = reduced.rig;
        validate(light, "light");
        QVERIFY(count_of(light.mesh.triangles()) <= 600 && count_of(light.mesh.triangles()) > 550);
        Pose bent(2);
        bent[1].rotation = Eigen::AngleAxisd(1, Vec3::UnitZ());
        const Points dense = skin_with_morphs(rig, bent, std::array{1.0F});
        const auto worst_gap = [&](const ReducedRig& reduced) {
            const SurfaceQuery surface(gather(dense, reduced.sources), reduced.rig.mesh.triangles());
            double worst = 0;
            for (const auto& point : dense.colwise())
                worst = std::max(worst, surface.closest(point)->distance);
            return worst;
        };
        const ReducedRig blind = reduce({Mesh{rig.mesh.positions, rig.mesh.surface}, {}, {}}, 600, UvSeams::Keep);
        VERIFY_BELOW(worst_gap(reduced), worst_gap(blind) / 2);
        VERIFY_BELOW(gap(skin_with_morphs(light, bent, std::array{1.0F}), gather(dense, reduced.sources)), 1e-9);
    }

    void seams_objects_and_materials_outlive_a_reduction() {
        const Rig rig = lighten(*outfitted_project().rig, {}, {.bake_pixels = 512}, "hero").rig;
        const LightRig light = lighten(rig, {}, {.triangles = count_of(rig.mesh.triangles()) / 3}, "hero");
        QVERIFY(light.warnings.empty() && pages_of_uvs(*light.rig.mesh.surface));
        QVERIFY(light.rig.mesh.surface->materials == rig.mesh.surface->materials);
        for (const char* object : {"Body", "Plait", "Staff", "Sash"})
            QVERIFY(!vertices_named(light.rig.mesh, object).empty());
    }

    void any_shape_gets_an_even_atlas_with_no_overlap() {
        Dice dice(6);
        Mesh crumpled = ball({0, 0, 0}, 1);
        for (auto point : crumpled.positions.colwise())
            point += dice.vector(0.05);
        for (const Mesh& mesh : {small_person().mesh, small_fox().mesh, crumpled, tube(6).mesh, outfitted_person()}) {
            Surface surface = *mesh.surface;
            surface.uvs = pack_charts(cut_into_charts(mesh), 1024).value();
            const Texels texels = texels_of(surface, all_indices(count_of(surface.triangles)), 1024);
            VERIFY_BELOW(texels.overlapped, 1e-3 * count_of(texels.all));
            VERIFY_BELOW(0.35, count_of(texels.all) / 1024.0 / 1024);
            const double area = vertex_areas(mesh.positions, mesh.triangles()).sum();
            double squeezed = 0;
            std::vector<int> counts(surface.triangles.size());
            for (const Texel& texel : texels.all)
                ++counts[texel.triangle];
            for (int triangle = 0; triangle < count_of(counts); ++triangle) {
                const double share = area_vector(mesh.positions, surface.triangles[triangle]).norm() / area;
                squeezed += counts[triangle] + 1 < 0.3 * share * count_of(texels.all) ? share : 0;
            }
            VERIFY_BELOW(squeezed, 0.01);
        }
    }

    void baked_maps_give_back_the_colour_and_the_ripples_through_a_file() {
        const Rig rig = rippled_tube();
        const Difference bare = between_looks(rig.mesh, lighten(rig, {}, {.triangles = 300}, "tube").rig.mesh);
        const Rig baked = lighten(rig, {}, {.triangles = 300, .bake_pixels = 512}, "tube").rig;
        QVERIFY(baked.mesh.surface->colours.empty());
        const Scratch scratch;
        for (const char* name : {"tube.glb", "tube.fbx"}) {
            export_rig(baked, scratch / name);
            Warnings warnings;
            const Difference left = between_looks(rig.mesh, load_rig(scratch / name, {}, warnings).mesh);
            VERIFY_BELOW(left.colour, 0.02);
            VERIFY_BELOW(left.normal, bare.normal / 4);
        }
        // Maps are baked from maps too, and on the UVs that are there.
        const Rig again = lighten(baked, {}, {.bake_pixels = 512}, "tube").rig;
        QCOMPARE(again.mesh.surface->uvs, baked.mesh.surface->uvs);
        VERIFY_BELOW(between_looks(rig.mesh, again.mesh).normal, bare.normal / 3);
    }

    void each_place_is_baked_from_a_scan_that_shows_it_in_any_pose() {
        const Rig dense = rippled_tube();
        const Rig plain = tube(2, 12, 24);
        std::vector<BakeSource> scans;
        for (const int spoilt : {0, 1}) { // Each has a stain where its confidence is low.
            Pose pose(2);
            pose[0].rotation = Eigen::AngleAxisd(1 + spoilt, Vec3::UnitX());
            pose[1].rotation = Eigen::AngleAxisd(0.3 * spoilt, Vec3::UnitZ());
            const auto is_within = [&](const Vec3& point, double reach) {
                return std::abs(point.y() - 0.4 - 1.2 * spoilt) < reach;
            };
            Surface surface = *dense.mesh.surface;
            for (int vertex = 0; vertex < dense.mesh.vertex_count(); ++vertex)
                surface.colours[vertex] =
                    is_within(dense.mesh.positions.col(vertex), 0.15) ? Colour::UnitW() : surface.colours[vertex];
            Eigen::VectorXf confidence(plain.mesh.vertex_count());
            for (int vertex = 0; vertex < plain.mesh.vertex_count(); ++vertex)
                confidence[vertex] = is_within(plain.mesh.positions.col(vertex), 0.25) ? 0.1F : 1;
            scans.push_back(
                {std::make_shared<const Mesh>(make_mesh(skin(dense, pose), surface)), skin(plain, pose), confidence});
        }
        const Difference left = between_looks(dense.mesh, lighten(plain, scans, {.bake_pixels = 512}, "tube").rig.mesh);
        VERIFY_BELOW(left.colour, 0.02);
        VERIFY_BELOW(left.normal, between_looks(dense.mesh, plain.mesh).normal / 3);
    }

    void levels_halve_and_are_named_for_engines() {
        const LightRig light = lighten(*outfitted_project().rig, {}, {.triangles = 4000, .added_levels = 2}, "hero");
        validate(light.rig, "light");
        const Scratch scratch;
        export_rig(light.rig, scratch / "hero.fbx");
        Warnings warnings;
        const Surface surface = *load_rig(scratch / "hero.fbx", {}, warnings).mesh.surface;
        for (int level = 0; level < 3; ++level) {
            const auto count = std::ranges::count_if(surface.face_parts, [&](int part) {
                return surface.parts[part].ends_with("_LOD" + std::to_string(level));
            });
            QCOMPARE(count, light.triangles.at(level));
            QVERIFY(count <= 4000 >> level && count > 3800 >> level);
        }
    }

    void what_cannot_be_done_is_said() {
        VERIFY_MENTIONS(refusal([] {
                            lighten({Mesh{tube(2).mesh.positions}, {}, {}}, {}, {.triangles = 100}, "cloud.ply");
                        }),
                        "cloud.ply");
        Rig tiled = dressed_tube();
        Surface surface = *tiled.mesh.surface;
        for (Eigen::Vector2f& uv : surface.uvs)
            uv *= 3;
        tiled.mesh.surface = std::make_shared<const Surface>(surface);
        const LightRig light = lighten(tiled, {}, {.bake_pixels = 128}, "tube");
        VERIFY_MENTIONS(light.warnings.at(0).cause.c_str(), "was given new ones");
        QVERIFY(pages_of_uvs(*light.rig.mesh.surface));
    }
};

MARROW_TEST_CLASS(LighteningTest);
#include "lightening_test.moc"
