#include "core/jobs/registering.h"
#include "core/learn/learn.h"
#include "core/mesh/query/point_search.h"
#include "core/rig/skinning/skinning.h"
#include "core/scan/cleaning.h"
#include "core/scan/scan_doubts.h"
#include "core/scan/scan_keys.h"
#include "core/scan/tail_start.h"
#include "resources/creatures/person.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

/// Where each of the sample person's vertices is in a scan, which was made from the same poses.
Points truth_in(const RawScan& scan, int index) {
    const Points posed = skin(small_person(), creatures::person_poses(small_person())[index], Skinning::DualQuaternion);
    const PointSearch search(scan.mesh->positions);
    Points best;
    double least = 1e9;
    for (int step = 0; step < 360; ++step) { // Its heading and place were drawn at random.
        Points tried = Eigen::AngleAxisd(step * 0.0174533, Vec3::UnitY()).toRotationMatrix() * posed;
        tried.row(0).array() += scan.mesh->positions.row(0).mean() - tried.row(0).mean();
        double sum = 0;
        for (int vertex = 0; vertex < count_of(tried); vertex += 40)
            sum += (scan.mesh->positions.col(search.nearest(tried.col(vertex))) - tried.col(vertex)).norm();
        best = sum < least ? tried : best;
        least = std::min(least, sum);
    }
    return best;
}

} // namespace

class ScanTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void scans_and_a_cloud_register_and_a_stray_is_left_out() {
        Project project;
        project.scans = creatures::person_scans(80);
        project.scan_template = std::make_shared<const Mesh>(small_person().mesh);
        const std::vector<RawScan> people = project.scans;
        project.scans[2].mesh = std::make_shared<const Mesh>(Mesh{project.scans[2].mesh->positions});
        project.scans.push_back(
            {"fox.obj", std::make_shared<const Mesh>(transformed(small_fox().mesh, Transform(Eigen::Scaling(1.4))))});
        const JobResult result = register_project(project, {source_models().body, {}}, std::nullopt);
        project = result.project;
        QCOMPARE(project.active_examples().size(), 6);
        VERIFY_MENTIONS(QString::fromStdString(result.warnings.at(0).cause), "fox.obj: was left out");
        QCOMPARE(project.examples.mesh().surface, small_person().mesh.surface);
        for (int index = 0; index < 6; ++index)
            VERIFY_BELOW((project.examples.positions(index) - truth_in(people[index], index)).colwise().norm().mean(),
                         0.03);

        const Rig rig = learn_rig(project.active_examples(), {.bones = 16});
        QCOMPARE(with_key_for_each_scan(rig, project.examples, project.scans).find_clip(examples_clip)->keys.size(),
                 7U);
        const Project back = parse_project(serialise_project(project), "a");
        QVERIFY(!needs_registration(back) && !back.scans[6].failure.empty());
        QCOMPARE(*back.examples[1].confidence, *project.examples[1].confidence);
    }

    void a_tail_is_laid_along_the_scans_however_far_it_swung() {
        Rig rig = transformed(tube(8, 12), Transform(Eigen::Scaling(0.06)));
        for (int bone = 2; bone < rig.bone_count(); ++bone)
            rig.skeleton[bone].role = {BodyPart::Tail, Side::Centre, bone - 2};
        const int count = rig.mesh.vertex_count();
        LimbTags tags = LimbTags::Zero(limb_tag_count, count);
        for (int vertex = 0; vertex < count; ++vertex)
            tags(limb_tag_count - 1, vertex) = rig.weights.leading_bone(vertex) >= 2 ? 1 : 0;
        const Points normals = Vec3::UnitX().replicate(1, count);
        const NodeRig nodes(rig, normals, tags);
        Dice dice(4);
        for (int trial = 0; trial < 8; ++trial) {
            Pose curled(rig.bone_count());
            const Vec3 axis = Eigen::AngleAxisd(dice.between(0, 6), Vec3::UnitY()) * Vec3::UnitX();
            for (int bone = 2; bone < rig.bone_count(); ++bone)
                curled[bone].rotation = Eigen::AngleAxisd(dice.between(0.2, 0.7), axis);
            const Points scan = skin(rig, curled);
            const Pose straight(rig.bone_count());
            const Pose laid = start_from_tail(nodes, {{{scan, normals}, tags}}, straight).value_or(straight);
            VERIFY_BELOW(gap(skin(rig, laid), scan), gap(rig.mesh.positions, scan) / 4);
        }
    }

    void two_different_things_are_refused() {
        const std::vector<RawScan> scans{{"a.obj", std::make_shared<const Mesh>(small_person().mesh)},
                                         {"b.obj", std::make_shared<const Mesh>(tube(3).mesh)}};
        VERIFY_MENTIONS(refusal([&] { register_scans(scans, body_network(), nullptr); }), "fewer than two");
        CancelAt observer(2);
        QVERIFY_THROWS_EXCEPTION(Cancelled,
                                 register_scans(creatures::person_scans(60), body_network(), nullptr, {}, &observer));
    }

    void floor_and_specks_go_and_nothing_else() {
        const Mesh& person = small_person().mesh;
        Points corners(3, 900);
        std::vector<Triangle> triangles;
        for (int row = 0, i = 0; row < 30; ++row) {
            for (int column = 0; column < 30; ++column, ++i) {
                corners.col(i) = Vec3(0.03 * column - 0.45, -0.002, 0.03 * row - 0.4);
                if (row < 29 && column < 29)
                    triangles.insert(triangles.end(), {{i, i + 30, i + 1}, {i + 1, i + 30, i + 31}});
            }
        }
        const Mesh speck =
            transformed(tube(1, 1, 3).mesh, Eigen::Translation3d(0.9, 1, 0) * Transform(Eigen::Scaling(0.02)));
        const std::vector<bool> kept = character_vertices(joined(joined(person, make_mesh(corners, triangles)), speck));
        QCOMPARE(std::count(kept.begin() + person.vertex_count(), kept.end(), true), 0);
        QVERIFY(std::ranges::count(kept, true) > 0.96 * person.vertex_count());
        QCOMPARE(std::ranges::count(character_vertices(person), false), 0);
    }

    void scans_that_fit_far_worse_than_the_others_are_named() {
        const auto loose_among = [](std::initializer_list<double> residuals, int left_out = -1) {
            std::vector<ScanFit> scans(residuals.size());
            for (int i = 0; i < count_of(scans); ++i) {
                scans[i].wrapping.pose_residual = std::data(residuals)[i];
                scans[i].is_left_out = i == left_out;
            }
            return loosely_fitted(scans);
        };
        QCOMPARE(loose_among({0.003, 0.006, 0.003, 0.0035, 0.02}, 4), std::vector{1});
        QVERIFY(loose_among({0.006, 0.007, 0.008}).empty());
        QVERIFY(loose_among({0.001, 0.001, 0.003}).empty());
        QVERIFY(loose_among({0.02}, 0).empty());
    }

    void another_build_differs_in_more_than_one_limb() {
        for (int odd = 0; odd < 6; ++odd) {
            std::vector<ScanFit> scans(6);
            for (ScanFit& scan : scans)
                scan.build = Eigen::VectorXd::Zero(12);
            scans[odd].build[odd] = 0.006;
            QVERIFY(of_another_build(scans).empty());
            scans[odd].build.setConstant(0.001);
            QCOMPARE(of_another_build(scans), std::vector{odd});
        }
    }

    void a_doubtful_vertex_teaches_the_solver_nothing() {
        const Rig truth = with_random_clip(tube(3), 8, 0.6);
        const ExampleSet clean = examples_of(truth);
        const auto error_with = [&](float confidence) {
            ExampleSet spoiled(clean.mesh());
            for (const Example& example : clean) {
                Points points = *example.positions;
                Eigen::VectorXf trust = Eigen::VectorXf::Ones(points.cols());
                points.middleCols(50L * spoiled.size(), 24).array() += 0.25;
                trust.segment(50L * spoiled.size(), 24).setConstant(confidence);
                spoiled.add({example.name, std::make_shared<const Points>(points), true, "",
                             std::make_shared<const Eigen::VectorXf>(trust)});
            }
            return fit_errors(refine_rig(truth, spoiled), clean).overall;
        };
        VERIFY_BELOW(error_with(0), 0.3 * error_with(1));
    }
};

MARROW_TEST_CLASS(ScanTest);
#include "scan_test.moc"
