#include "core/jobs/rigging.h"

#include "core/anatomy/stance.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/jobs/opening.h"
#include "core/mesh/query/surface_query.h"
#include "core/rig/edit/edits.h"
#include "core/rig/skinning/skinning.h"
#include "core/scan/cleaning.h"
#include "core/scan/evening.h"
#include "core/scan/scan_doubts.h"
#include "core/scan/survey.h"
#include "core/scan/wrapped_rig.h"
#include "resources/creatures/person.h"
#include "tests/support/check.h"
#include "tests/support/people.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

/// The sample person on other vertices, in one of its poses, and swollen by so many metres.
RawScan stranger(int pose, double swelling, int resolution) {
    Rig rig = creatures::person(resolution);
    rig.mesh.positions += swelling * area_vectors(rig.mesh.positions, rig.mesh.triangles()).colwise().normalized();
    const Points posed = skin(rig, creatures::person_poses(rig)[pose], Skinning::DualQuaternion);
    return {"scan-" + std::to_string(resolution), std::make_shared<const Mesh>(Mesh{posed, rig.mesh.surface})};
}

double mean_gap(const Mesh& scan, const Points& positions, std::span<const Triangle> triangles) {
    const SurfaceQuery surface(positions, triangles);
    double sum = 0;
    for (const auto& point : scan.positions.colwise())
        sum += surface.closest(point)->distance;
    return sum / scan.vertex_count();
}

} // namespace

class WrapTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_base_is_wrapped_onto_one_scan_with_its_inner_parts_and_any_rig() {
        const Mesh scan = transformed(*stranger(1, 0.012, 97).mesh, Transform(Eigen::Scaling(1.1)));
        const Scratch scratch;
        const Rig own = rename_bone(rigged_person(), 0, "seat");
        const Mesh with_heart = with_object(own.mesh, ball({0, 1.25, 0}, 0.04), "Heart");
        export_rig(own, scratch / "rigged.glb");
        export_rig({with_heart, {}, {}}, scratch / "bare.obj");
        for (const bool is_rigged : {false, true}) {
            Project project;
            project.examples = one_example(scan, "scan.ply");
            Warnings warnings;
            project = with_base_file(project, scratch / (is_rigged ? "rigged.glb" : "bare.obj"), warnings);
            project = rig_project(parse_project(serialise_project(project), "saved"), source_models()).project;
            const Rig& rig = *project.rig;
            validate(rig, "rig");
            const Mesh& base = *project.scan_template;
            QCOMPARE(rig.mesh.surface->corners, base.surface->corners);
            QCOMPARE(rig.skeleton[0].name == "seat", is_rigged);
            const Points played = skin(rig, rig.find_clip(examples_clip)->keys.at(0).pose);
            VERIFY_BELOW(mean_gap(*project.scans[0].mesh, played, rig.mesh.triangles()), 0.005);
            double torn = 0;
            torn_vertices(base, rig.mesh.positions / 1.15, &torn);
            VERIFY_BELOW(torn, 0.02);
            if (!is_rigged) {
                const Vec3 sizes = bounds(gather(rig.mesh.positions, vertices_named(rig.mesh, "Heart"))).sizes();
                QVERIFY(sizes.minCoeff() > 0.07 && sizes.maxCoeff() < 0.125);
            }
        }
    }

    void a_scan_in_another_unit_is_doubted_whether_or_not_the_base_is_rigged() {
        for (const bool is_rigged : {false, true}) {
            Project project;
            project.scans = {{"scan.ply", std::make_shared<const Mesh>(transformed(*stranger(1, 0, 97).mesh,
                                                                                   Transform(Eigen::Scaling(100.0))))}};
            project.scan_template = std::make_shared<const Mesh>(rigged_person().mesh);
            project.template_rig = is_rigged ? std::make_shared<const Rig>(rigged_person()) : nullptr;
            QCOMPARE(std::ranges::count(rig_project(project, source_models()).warnings, "--unit cm", &Warning::flag),
                     1);
        }
    }

    void a_wrap_never_turns_the_jaw() {
        Rig rig = tube(3);
        rig.skeleton[2].role = {BodyPart::Jaw};
        Pose pose(3);
        pose[1].rotation = Eigen::AngleAxisd(0.5, Vec3::UnitX());
        pose[2].rotation = Eigen::AngleAxisd(0.1, Vec3::UnitZ());
        const Mesh wrap{skin(rig, pose), rig.mesh.surface};
        const Rig fitted = fitted_to_wraps(rig, one_example(wrap, "scan"));
        const Pose& played = fitted.find_clip(examples_clip)->keys.at(0).pose;
        VERIFY_BELOW(Eigen::AngleAxisd(played[2].rotation).angle(), 1e-9);
        VERIFY_BELOW(gap(skin(fitted, played), wrap.positions), 0.01);
    }

    void two_builds_are_named_and_landmarks_redo_only_their_scan() {
        Project project;
        project.scans = {stranger(0, 0, 80), stranger(1, 0, 83), stranger(2, 0, 86), stranger(0, 0.018, 89),
                         stranger(1, 0.018, 92)};
        const JobResult mixed = register_project(project, source_models(), std::nullopt);
        QVERIFY(std::ranges::any_of(mixed.warnings, [](const Warning& warning) {
            return warning.cause.starts_with("scan-89 and scan-92: are of another build");
        }));
        project = mixed.project;
        project.scans[1].gap_percent.reset();
        const Project again = register_project(project, source_models(), std::nullopt).project;
        for (int index = 0; index < 5; ++index)
            QCOMPARE(again.examples[index].positions == project.examples[index].positions, index != 1);
        VERIFY_BELOW(mean_gap(*again.scans[1].mesh, again.examples.positions(1), again.examples.mesh().triangles()),
                     0.012);
    }

    void a_turntable_is_dropped_whether_or_not_it_has_a_hole() {
        const Mesh& person = small_person().mesh;
        for (const double hole : {0.0, 0.02}) {
            const Mesh turntable = sheet([&](double around, double across) -> Vec3 {
                const double radius = std::lerp(hole, 0.5, std::min(1.0, 2.3 * std::min(across, 1 - across)));
                return Eigen::AngleAxisd(2 * EIGEN_PI * around, Vec3::UnitY()) *
                       Vec3(radius, across < 0.5 ? 0.003 : -0.05, 0);
            });
            const ScanSurvey survey =
                survey_scan({"scan", std::make_shared<const Mesh>(joined(person, turntable))}, body_network(), {});
            QCOMPARE(std::count(survey.kept.begin() + person.vertex_count(), survey.kept.end(), true), 0);
            VERIFY_BELOW(0.97 * person.vertex_count(), std::ranges::count(survey.kept, true));
        }
    }

    void half_views_are_named() {
        const Mesh& person = small_person().mesh;
        const Points normals = area_vectors(person.positions, person.triangles());
        Project project;
        for (const double way : {1, -1}) {
            std::vector<bool> seen;
            for (const auto& normal : normals.colwise())
                seen.push_back(way * normal.z() > 0);
            project.scans.push_back(
                {way > 0 ? "front.ply" : "back.ply", std::make_shared<const Mesh>(with_only(person, seen))});
        }
        QVERIFY(!is_one_sided(person));
        VERIFY_MENTIONS(refusal([&] { register_project(project, source_models(), std::nullopt); }), "only one side");
    }

    void evening_spreads_out_what_was_bunched_and_leaves_the_rest() {
        const Mesh base = tube(2, 20, 24).mesh;
        const Points turned = 1.5 * Eigen::AngleAxisd(1, Vec3::UnitX()).toRotationMatrix() * base.positions;
        VERIFY_BELOW(gap(evened(base, turned), turned), 1e-9);
        Points bunched = base.positions;
        bunched.middleCols(24L * 20, 24).row(1).array() += 0.045;
        VERIFY_BELOW(gap(evened(base, bunched), base.positions), 0.02);
    }
};

MARROW_TEST_CLASS(WrapTest);
#include "wrap_test.moc"
