#include "core/bake/lightening.h"

#include "core/bake/chart_packing.h"
#include "core/bake/dense_surface.h"
#include "core/bake/folds.h"
#include "core/bake/levels.h"
#include "core/bake/tangents.h"
#include "core/bake/texels.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/jobs/exporting.h"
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

std::string all_said(const std::vector<Warning>& warnings) {
    std::string said;
    for (const Warning& warning : warnings)
        said += warning.cause;
    return said;
}

/// With each few faces on an island of their own, so that nearly every edge is a seam. A UV's u is its height.
Rig tube_of_islands(int faces_in_each) {
    Rig rig = tube(2, 40, 32);
    Surface surface = *rig.mesh.surface;
    surface.uvs.clear();
    for (int face = 0; face < surface.face_count(); ++face) {
        const int island = face / faces_in_each;
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner)
            surface.uvs.emplace_back(rig.mesh.positions(1, surface.corners[corner]), island);
    }
    rig.mesh.surface = std::make_shared<const Surface>(surface);
    return rig;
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

    void levels_halve_across_seams_and_each_triangle_stays_on_one_island() {
        const Rig rig = tube_of_islands(3);
        const LightRig light = lighten(rig, {}, {.added_levels = 2}, "tube");
        VERIFY_BELOW(light.triangles.at(2), light.triangles[0] / 4.0 + 1);
        VERIFY_MENTIONS(all_said(light.warnings).c_str(), "too few triangles for its seams");
        const Mesh coarse = reduce(rig, light.triangles[1], UvSeams::Cross).rig.mesh;
        double slip = 0;
        for (const Triangle& corners : coarse.surface->triangle_corners) {
            for (const int corner : corners) {
                const Eigen::Vector2f uv = coarse.surface->uvs[corner];
                QCOMPARE(uv.y(), coarse.surface->uvs[corners[0]].y());
                slip += std::abs(uv.x() - coarse.positions(1, coarse.surface->corners[corner]));
            }
        }
        VERIFY_BELOW(slip / count_of(coarse.surface->corners), 0.1);
    }

    void a_count_out_of_reach_costs_no_other_object() {
        const Mesh seamed = tube_of_islands(1).mesh;
        Mesh mesh = with_object(seamed, ball({0, 1, 0.4}, 0.1), "Eye");
        Surface surface = *mesh.surface;
        surface.uvs = seamed.surface->uvs;
        surface.uvs.resize(surface.corners.size(), {0, 0});
        mesh.surface = std::make_shared<const Surface>(surface);
        const LightRig light = lighten({mesh, {}, {}}, {}, {.triangles = 100}, "tube");
        VERIFY_MENTIONS(all_said(light.warnings).c_str(), "hold it there");
        QVERIFY(!vertices_named(light.rig.mesh, "Eye").empty());
    }

    void what_a_level_loses_is_said() {
        const std::string said =
            all_said(lighten(*outfitted_project().rig, {}, {.triangles = 2000, .added_levels = 6}, "hero").warnings);
        VERIFY_MENTIONS(said.c_str(), "has nothing left of");
        VERIFY_MENTIONS(said.c_str(), "thin parts may be gone");
    }

    void levels_are_not_made_of_levels_nor_put_in_an_avatar() {
        const LightRig first = lighten(*outfitted_project().rig, {}, {.triangles = 4000, .added_levels = 2}, "hero");
        const LightRig again = lighten(first.rig, {}, {.added_levels = 1}, "hero");
        validate(again.rig, "again");
        QCOMPARE(again.triangles[0], first.triangles[0]);
        QVERIFY(!vertices_named(again.rig.mesh, "Body_LOD1").empty());
        VERIFY_MENTIONS(all_said(again.warnings).c_str(), "only the finest");

        Project project = outfitted_project();
        project.rig = std::make_shared<const Rig>(first.rig);
        const Scratch scratch;
        StagedFiles files;
        std::vector<Warning> warnings;
        stage_project(project, scratch / "hero.vrm", {}, files, warnings);
        files.commit();
        VERIFY_MENTIONS(all_said(warnings).c_str(), "only the finest");
        Warnings unused;
        QCOMPARE(count_of(load_rig(scratch / "hero.vrm", {}, unused).mesh.triangles()), first.triangles[0]);
    }

    void smooth_skin_is_reduced_without_folds() {
        Dice dice(3);
        for (int trial = 0; trial < 8; ++trial) {
            Rig rig = tube(3, 60, 48);
            for (auto point : rig.mesh.positions.colwise())
                point += dice.vector(0.001);
            const Mesh light = reduce(rig, 500 + 200 * trial, UvSeams::Keep).rig.mesh;
            const DenseSurface dense(rig.mesh, false);
            for (const Triangle& triangle : light.triangles()) {
                const Vec3 facing = area_vector(light.positions, triangle).normalized();
                const Vec3 middle = light.positions(Eigen::all, triangle).rowwise().mean();
                VERIFY_BELOW(-0.3, facing.dot(dense.normal(dense.find(middle, facing, 0)).cast<double>()));
            }
        }
    }

    void a_fold_is_turned_and_a_fin_removed_but_a_two_sided_card_stays() {
        Points dart(3, 5);
        dart << 0, 1, 2, 1, 1, 0, 0.3, 0, 1, 2, 0, 0, 0, 0, 0;
        const std::vector<Triangle> flat{{0, 1, 3}, {1, 2, 3}, {3, 2, 4}};
        const std::vector<Triangle> mended = without_folds({{0, 1, 2}, {0, 2, 3}, {3, 2, 4}, {3, 4, 2}}, dart, flat);
        QCOMPARE(mended.size(), 2U);
        for (const Triangle& triangle : mended)
            VERIFY_BELOW(0, area_vector(dart, triangle).z());
        const std::vector<Triangle> card{{0, 2, 3}, {0, 3, 2}};
        QCOMPARE(without_folds(card, dart, card), card);
    }

    void hidden_parts_keep_their_own_colour_when_a_scan_is_baked() {
        const auto painted = [](Mesh mesh, const Colour& colour) {
            Surface surface = *mesh.surface;
            surface.colours.assign(mesh.vertex_count(), colour);
            mesh.surface = std::make_shared<const Surface>(surface);
            return mesh;
        };
        const Colour skin(0.8F, 0.4F, 0.2F, 1);
        const Vec3 inside(0, 0, 0.85);
        const Vec3 outside(0, 0, -1.1);
        const Mesh base =
            painted(joined(joined(ball({0, 0, 0}, 1), ball(inside, 0.07)), ball(outside, 0.07)), Colour::Ones());
        const BakeSource scan{std::make_shared<const Mesh>(painted(ball({0, 0, 0}, 1), skin)), base.positions};
        const Mesh baked = lighten({base, {}, {}}, {&scan, 1}, {.bake_pixels = 512}, "head").rig.mesh;
        const DenseSurface surface(baked, false);
        const auto colour_at = [&](const Vec3& point) { return surface.colour(surface.find(point, Vec3::UnitX(), 0)); };
        VERIFY_BELOW((colour_at(inside) - Colour::Ones()).norm(), 0.03);
        VERIFY_BELOW((colour_at(outside) - skin).norm(), 0.03);
        VERIFY_BELOW((colour_at(Vec3::UnitX()) - skin).norm(), 0.03);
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
