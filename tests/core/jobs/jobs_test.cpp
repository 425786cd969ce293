#include "core/animate/built_in_motions.h"
#include "core/animate/gaits.h"
#include "core/io/load/load_examples.h"
#include "core/io/motion/bvh.h"
#include "core/jobs/animating.h"
#include "core/jobs/exporting.h"
#include "core/jobs/learning.h"
#include "core/jobs/next_job.h"
#include "core/jobs/opening.h"
#include "core/jobs/placing.h"
#include "core/jobs/predicting.h"
#include "core/jobs/presets.h"
#include "core/jobs/project_rigs.h"
#include "core/jobs/rigging.h"
#include "core/jobs/transferring.h"
#include "core/rig/edit/edits.h"
#include "core/rig/skinning/skinning.h"
#include "resources/creatures/person.h"
#include "resources/creatures/samples.h"
#include "tests/support/check.h"
#include "tests/support/people.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

Project project_of(const Mesh& mesh) {
    Project project;
    project.examples = one_example(mesh, "hero.obj");
    return project;
}

/// Two people of different sizes, in different places, each with one example that their clip plays.
Project two_subjects() {
    Project project;
    project.examples = ExampleSet(rigged_person().mesh);
    std::vector<Rig> rigs;
    for (const double size : {1.0, 1.2}) {
        Rig& rig = rigs.emplace_back(
            transformed(rigged_person(), Eigen::Translation3d(size, 0, 0) * Transform(Eigen::Scaling(size))));
        rig = with_random_clip(rig, 1, 0);
        project.examples.add(
            {"pose", std::make_shared<const Points>(rig.mesh.positions), true, size == 1 ? "ann" : "bob"});
    }
    return with_rigs(project, rigs);
}

Project rigged_with(Project project, const std::function<void(Project&, RiggingOptions&)>& change) {
    change(project, project.rigging.emplace(project.rigging_options()));
    return rig_project(project, source_models()).project;
}

} // namespace

class JobsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void no_job_drops_a_subject() {
        const Project before = two_subjects();
        const std::array frames{MotionFrame{"frame", before.subject_rigs[1]->mesh}};
        const Project walking =
            animate_project(before, std::array{MotionChoice("walk"), MotionChoice(human_motion("wave"))}).project;
        const Project fitted = fit_project(before, 1, frames, {}).project;
        const Project named = with_bone_names(before, Naming::Unreal);
        const Project stood = with_stance(before, Stance::A);
        const Project edited = with_edited_rig(before, 1, rename_bone(*before.subject_rigs[1], 0, "seat"));
        for (const Project& after : {walking, fitted, named, stood, edited, diffuse_project(before).project}) {
            QCOMPARE(after.subject_rigs.size(), 2U);
            QCOMPARE(after.rig, after.subject_rigs[0]);
            QVERIFY(diagonal(after.subject_rigs[1]->mesh.positions) > 1.15 * diagonal(after.rig->mesh.positions));
        }
        QVERIFY(fitted.subject_rigs[1]->find_clip("motion") != nullptr && fitted.rig == before.rig);
        for (const int subject : {0, 1}) {
            QCOMPARE(walking.subject_rigs[subject]->clips.size(), 3U);
            QCOMPARE(named.subject_rigs[subject]->skeleton[0].name, "pelvis");
            QCOMPARE(edited.subject_rigs[subject]->skeleton[0].name, "seat");
            VERIFY_BELOW(fit_errors(*stood.subject_rigs[subject], examples_of_rigs(stood)[subject]).overall, 0.3);
        }
    }

    void a_wrong_guess_leaves_nothing_behind() {
        const Project fresh = rigged_with(project_of(small_person().mesh), [](Project&, RiggingOptions& options) {
            options = {.body = BodyKind::Free, .up = Vec3::UnitY()};
        });
        for (const Vec3& wrong : {Vec3(1, 0, 0), Vec3(0, 0, -1), Vec3(0, -1, 0)}) {
            Project project = rigged_with(project_of(small_person().mesh), [&](Project&, RiggingOptions& options) {
                options = {.body = BodyKind::Free, .up = wrong};
            });
            QVERIFY(gap(project.rig->mesh.positions, small_person().mesh.positions) > 0.3);
            project =
                rigged_with(parse_project(serialise_project(project), "a"), [](Project& own, RiggingOptions& options) {
                    options.up = own.standing.linear() * Vec3::UnitY();
                });
            VERIFY_BELOW(gap(project.rig->mesh.positions, fresh.rig->mesh.positions), 1e-9);
            VERIFY_BELOW(gap(project.examples.positions(0), small_person().mesh.positions), 1e-9);
        }
    }

    void the_artists_own_turn_and_unit_are_not_undone() {
        const Transform lying(Eigen::AngleAxisd(std::numbers::pi / 2, Vec3::UnitX()));
        const Project stood = stood_by(project_of(small_person().mesh), Eigen::Translation3d(1, 2, 3) * lying);
        const Project scaled = as_given(transformed(stood, Transform(Eigen::Scaling(0.01))));
        VERIFY_BELOW(gap(scaled.examples.positions(0), 0.01 * small_person().mesh.positions), 1e-9);
        const Project turned = transformed(stood, lying);
        VERIFY_BELOW(gap(as_given(turned).examples.positions(0), turned.examples.positions(0)), 1e-9);
    }

    void markers_and_more_poses_are_in_the_files_coordinates() {
        const Scratch scratch;
        const Transform as_saved = Eigen::Translation3d(50, 0, 20) *
                                   Eigen::AngleAxisd(std::numbers::pi / 2, Vec3::UnitX()) * Eigen::Scaling(100.0);
        export_rig({transformed(small_person().mesh, as_saved), {}, {}}, scratch / "hero.obj");
        Warnings warnings;
        const RiggingResult result = rig_project(
            open_for_rigging(std::array{scratch / "hero.obj"}, {.space = {.metres_per_unit = 0.01}}, warnings),
            source_models());
        write_file(scratch / "markers.txt", marker_file_text(result.project, result.body.markers));
        const std::vector<BodyMarker> read =
            with_marker_file(project_of(small_person().mesh), scratch / "markers.txt").rigging->markers;
        const auto knee = std::ranges::find(read, "left_knee", &BodyMarker::name);
        const Skeleton& truth = small_person().skeleton;
        VERIFY_BELOW((knee->place - as_saved * truth[find_bone(truth, "leg_02.L")].joint).norm(), 6);
        const Project marked = with_marker_file(result.project, scratch / "markers.txt");
        VERIFY_BELOW((marked.rigging->markers.at(3).place - result.body.markers.at(3).place).norm(), 1e-9);
        const std::vector<Example> more =
            read_more_examples(result.project, std::array{scratch / "hero.obj"}, warnings);
        VERIFY_BELOW(gap(*more.at(0).positions, result.project.examples.positions(0)), 1e-9);
    }

    void a_warning_says_what_and_where_as_data() {
        const RiggingResult giant = rig_project(
            project_of(transformed(small_person().mesh, Transform(Eigen::Scaling(100.0)))), source_models());
        const Warning& unit = giant.warnings.at(0);
        QVERIFY(unit.kind == WarningKind::Unit && unit.scale == 0.01);
        QVERIFY(describe(unit).find("--") == std::string::npos);
        VERIFY_MENTIONS(QString::fromStdString(describe_with_flag(unit)), "say so with --unit cm.");

        Project project = project_of(small_person().mesh);
        project = with_markers(project,
                               std::array{BodyMarker{"left_elbow", {0.25, 1.35, 0}}}); // Which makes the arms unequal.
        const RiggingResult lopsided = rig_project(project, source_models());
        const auto joints = std::ranges::find(lopsided.warnings, WarningKind::Joints, &Warning::kind);
        QVERIFY(joints != lopsided.warnings.end() && !joints->bone_ids.empty());
        const Skeleton& skeleton = lopsided.project.rig->skeleton;
        for (const int id : joints->bone_ids)
            QCOMPARE(group_of(skeleton.at(find_bone_id(skeleton, id)).role.part), PartGroup::Arm);
    }

    void every_new_rig_keeps_a_typed_name() {
        Project project;
        project.examples = small_fox_examples();
        project.learning.bones = 8;
        for (const bool is_edited : {false, true}) {
            project.rig =
                std::make_shared<const Rig>(is_edited ? rename_bone(learned_fox(), 1, "mine") : learned_fox());
            Project one = project;
            one.examples = project.examples.subset(std::array{0});
            one.learning.bones.reset();
            for (const JobResult& result :
                 std::initializer_list<JobResult>{learn_project(project, source_models()), predict_project(one, {}),
                                                  rig_project(one, source_models())}) {
                QCOMPARE(std::ranges::count(result.warnings, WarningKind::LostEdits, &Warning::kind), 0);
                QCOMPARE(find_bone(result.project.rig->skeleton, "mine") >= 0, is_edited);
                validate(*result.project.rig, "rig");
            }
            QCOMPARE(job_after_change(project, project), is_edited ? NextJob::Refine : NextJob::Learn);
        }
    }

    void files_are_sorted_by_what_they_hold() {
        const Scratch scratch;
        export_rig({small_fox().mesh, small_fox().skeleton, small_fox().weights}, scratch / "fox.glb");
        export_rig({creatures::deer(60).mesh, {}, {}}, scratch / "deer.obj");
        export_rig({unwelded(reposed(small_fox().mesh, small_fox_examples().positions(3))), {}, {}},
                   scratch / "pose.obj");
        const MotionSource wave = human_motion("wave");
        write_file(scratch / "wave.bvh", bvh_text(wave.skeleton, wave.clips[0]));
        std::filesystem::create_directory(scratch / "cast");
        for (const char* name : {"cast/ann", "cast/bob"})
            write_examples(examples_of(with_random_clip(tube(2), 2, 0.5)), scratch / name);
        const auto job_for = [&](const std::vector<std::string>& names, Folders folders = Folders::Subjects) {
            std::vector<Path> paths;
            for (const std::string& name : names)
                paths.push_back(scratch / name);
            Warnings warnings;
            return job_on_opening(open_files(sort_files(paths, folders), {}, warnings));
        };
        QCOMPARE(job_for({"fox.glb"}), NextJob::None);
        QCOMPARE(job_for({"wave.bvh", "deer.obj"}), NextJob::Rig);
        QCOMPARE(job_for({"deer.obj", "fox.glb"}), NextJob::Transfer);
        QCOMPARE(job_for({"fox.glb", "pose.obj"}), NextJob::Rig);
        QCOMPARE(job_for({"cast"}, Folders::MorePoses), NextJob::Learn);
        QCOMPARE(job_for({"cast/ann", "cast/bob"}), NextJob::Learn);
        QCOMPARE(job_for({"cast/ann", "cast/bob"}, Folders::MorePoses), NextJob::Rig);
        VERIFY_MENTIONS(refusal([&] { job_for({"wave.bvh", "wave.bvh"}); }), "wave.bvh: is a motion");
    }

    void a_preset_renames_only_a_skeleton_that_marrow_named() {
        const ExportPreset& unreal = export_presets[2];
        const ExportOptions ours = preset_options(unreal, rigged_person(), ".fbx");
        QVERIFY(ours.naming == Naming::Unreal && ours.stance == Stance::A && ours.space == unreal.space);
        Rig artists = rigged_person();
        name_by_roles(artists.skeleton, Naming::Mixamo);
        const ExportOptions theirs = preset_options(unreal, artists, ".glb");
        QVERIFY(!theirs.naming && theirs.stance == Stance::Keep && theirs.space == Space());
    }

    void a_transfers_confidence_is_what_was_measured() {
        const auto confidence_for = [](const Mesh& target) {
            Project project = project_of(target);
            project.transfer_source = std::make_shared<const Rig>(rigged_person());
            return transfer_project(project, *prepare_transfer(project, source_models()),
                                    {.route = TransferRoute::Body})
                .transfer->confidence;
        };
        // It falls by degrees as the target gets harder, and never rests on a floor or a ceiling.
        std::vector<double> confidences;
        for (const double bend : {0.0, 0.5, 0.8}) {
            const Rig posed = with_random_clip(small_person(), 2, bend, 4);
            confidences.push_back(confidence_for(reposed(posed.mesh, skin(posed, posed.clips[0].keys[1].pose))));
            QVERIFY(confidences.back() != 0.7 && confidences.back() != 0.45);
        }
        QVERIFY(confidences[0] > 0.95 && confidences[0] > confidences[1] && confidences[1] > confidences[2]);
    }
};

MARROW_TEST_CLASS(JobsTest);
#include "jobs_test.moc"
