#include "core/animate/built_in_motions.h"
#include "core/io/export.h"
#include "core/io/load/load_examples.h"
#include "core/io/marker_file.h"
#include "core/rig/skinning/skinning.h"
#include "resources/creatures/person.h"
#include "tests/support/animals.h"
#include "tests/support/check.h"
#include "tests/support/people.h"
#include "tests/support/shapes.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>

using namespace marrow;
using namespace marrow::testing;

namespace {

struct Outcome {
    int status;
    QString output;
    QString errors;
};

/// With no display, under a locale that writes decimal commas.
void prepare(QProcess& process, const Scratch& folder) {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"})
        environment.remove(name);
    environment.insert("LC_ALL", "de_DE.UTF-8");
    process.setProcessEnvironment(environment);
    process.setWorkingDirectory(folder.name("."));
}

/// @param before shell commands that set limits for the run.
Outcome marrow_in(const Scratch& folder, const QString& arguments, const QString& before = {}) {
    QProcess process;
    prepare(process, folder);
    process.start("sh", QStringList{"-c", before + " exec \"$0\" \"$@\"", MARROW_PROGRAM} +
                            QProcess::splitCommand(arguments));
    process.waitForFinished(300'000);
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1, process.readAllStandardOutput(),
            process.readAllStandardError()};
}

QJsonObject report_in(const Scratch& folder) {
    return QJsonDocument::fromJson(QByteArray::fromStdString(read_file(folder / "report.json"))).object();
}

Rig rig_in(const Scratch& folder, const std::string& name) {
    Warnings warnings;
    return load_rig(folder / name, {}, warnings);
}

ExampleSet write_poses(const Scratch& folder, const std::string& name = "poses", unsigned seed = 1) {
    ExampleSet examples = examples_of(with_random_clip(tube(3), 6, 0.7, seed));
    write_examples(examples, folder / name);
    return examples;
}

} // namespace

class CommandLineTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void learn_writes_every_format_and_a_report() {
        const Scratch folder;
        const ExampleSet examples = write_poses(folder);
        const Outcome outcome = marrow_in(
            folder,
            "learn poses --bones 3 -o a.glb -o a.FBX -o a.dae -o a.py -o a.marrow -o a.obj --report report.json");
        QCOMPARE(outcome.status, 0);
        VERIFY_MENTIONS(outcome.errors, "Segmenting");
        VERIFY_MENTIONS(outcome.output, "Learned 3 bones from 6 examples, with an error of 0.");
        VERIFY_BELOW(fit_errors(rig_in(folder, "a.glb"), examples).overall, 0.05);
        QVERIFY(QFile::exists(folder.name("a-0006.obj")) && QFile::exists(folder.name("a.py")));
        const QJsonObject report = report_in(folder);
        QCOMPARE(report["bones"].toInt(), 3);
        QCOMPARE(report["examples"].toArray().size(), 6);
        QVERIFY(report["seconds"]["solve"].toDouble() > 0 && report["rmse_percent"].toDouble(9) < 0.05);

        QCOMPARE(marrow_in(folder, "convert a.marrow -o b.glb").status, 0);
        QVERIFY(read_file(folder / "a.glb") == read_file(folder / "b.glb"));
        VERIFY_MENTIONS(marrow_in(folder, "info a.FBX").output, "examples (6 keys)");
        QCOMPARE(
            QJsonDocument::fromJson(marrow_in(folder, "info a.marrow --json").output.toUtf8())[0]["examples"].toInt(),
            6);
        QCOMPARE(marrow_in(folder, "learn a.glb --skeleton a.marrow --rest poses/pose2.obj -o c.glb").status, 0);
        VERIFY_BELOW(gap(rig_in(folder, "c.glb").mesh.positions, examples.positions(2)), 1e-6);
    }

    void subjects_get_a_file_each_and_combined_gets_one() {
        const Scratch folder;
        write_poses(folder, "ann");
        write_examples(transformed(write_poses(folder, "bob", 2), Transform(Eigen::Scaling(1.1))), folder / "bob");
        QCOMPARE(marrow_in(folder, "learn --subject ann --subject bob/ --bones 3 -o rig.glb -o both.marrow").status, 0);
        QVERIFY(rig_in(folder, "rig.ann.glb").weights == rig_in(folder, "rig.bob.glb").weights);
        QCOMPARE(marrow_in(folder, "learn both.marrow --bones 2 --unit cm -o again.glb").status, 0);
        VERIFY_BELOW(diagonal(rig_in(folder, "again.bob.glb").mesh.positions), 0.05);
        QVERIFY(read_file(folder / "again.glb") == read_file(folder / "again.ann.glb"));
        QVERIFY(!QFile::exists(folder.name("rig.glb")));
        for (const QString command :
             {"convert both.marrow", "animate both.marrow range-of-motion", "fit both.marrow ann"}) {
            QCOMPARE(marrow_in(folder, command + " -o next.marrow").status, 0);
            QCOMPARE(marrow_in(folder, "convert next.marrow -o out.glb").status, 0);
            QVERIFY(read_file(folder / "out.glb") == read_file(folder / "out.ann.glb"));
            QVERIFY2(QFile::remove(folder.name("out.bob.glb")) && QFile::remove(folder.name("out.glb")),
                     qPrintable(command));
        }
        QCOMPARE(
            marrow_in(folder, "learn --subject ann --subject bob --kind combined --bones 3 --shape-bones 2 -o rig.glb")
                .status,
            0);
        QVERIFY(rig_in(folder, "rig.glb").find_clip("body_bob") != nullptr);

        QDir(folder.name(".")).mkdir("nobody");
        write_examples(examples_of(with_random_clip(tube(2), 2, 1)), folder / "short");
        VERIFY_MENTIONS(marrow_in(folder, "learn --subject ann --subject nobody -o x.glb").errors,
                        "nobody: the folder holds no meshes");
        VERIFY_MENTIONS(marrow_in(folder, "learn --subject ann --subject short -o x.glb").errors,
                        "short: has 300 vertices, but ann has 444");
    }

    void a_flag_is_obeyed_or_refused() {
        const Scratch folder;
        write_poses(folder);
        export_rig({small_person().mesh, {}, {}}, folder / "person.obj");
        const auto made_by = [&](const QString& command) {
            const Outcome outcome = marrow_in(folder, command + " -o made.marrow");
            return outcome.status == 0 ? load_project(folder / "made.marrow").rig->weights : SkinWeights();
        };
        // A tube is no standard body, so with --body auto it gets the same free skeleton as without.
        for (const QString command : {"learn poses --bones 3 --method hasler --symmetric off",
                                      "learn poses --bones 3 --symmetric off --surface-weight 10"}) {
            QVERIFY2(made_by(command).vertex_count() > 0, qPrintable(command));
            QVERIFY2(made_by(command + " --body auto") == made_by(command), qPrintable(command));
        }
        export_rig({bird().mesh, {}, {}}, folder / "bird.glb");
        const SkinWeights without_model = made_by("predict bird.glb --body auto --model none");
        QVERIFY(without_model.vertex_count() > 0 && !(without_model == made_by("predict bird.glb --body auto")));
        for (const char* command :
             {"predict person.obj --body humanoid --model none", "learn poses --body quadruped --method hasler",
              "learn poses --skeleton made.marrow --method hasler", "animate made.marrow walk --take a",
              "animate made.marrow walk --save-map a.json", "transfer made.marrow person.obj --route body --pointwise",
              "rig person.obj --up z --front -z", "predict person.obj --save-markers a.txt"})
            QVERIFY2(marrow_in(folder, QString(command) + " -o a.glb").status == 2, command);
        for (const char* command :
             {"predict person.obj --body auto --model none -o a.glb", "learn poses --frames 3 -o a.glb",
              "rig poses/pose0.obj --stance a -o a.glb", "rig poses/pose0.obj --fingers on -o a.glb",
              "convert made.marrow --root-motion -o a.marrow"}) {
            QCOMPARE(marrow_in(folder, QString(command) + " --report report.json").status, 0);
            QVERIFY2(report_in(folder)["warning_details"].toArray().last()["kind"] == "unused_option", command);
        }
    }

    void rig_does_what_a_drop_does_and_exports_by_preset() {
        const Scratch folder;
        export_rig({small_person().mesh, {}, {}}, folder / "person.obj");
        export_rig(with_built_in_motion(rigged_person(), "wave", "wave", false), folder / "hello.bvh");
        QCOMPARE(
            marrow_in(folder, "rig person.obj hello.bvh --front z --save-markers markers.txt --preset unreal -o hero")
                .status,
            0);
        const Rig hero = rig_in(folder, "hero.fbx");
        QVERIFY(hero.find_clip("hello") != nullptr && find_bone(hero.skeleton, "calf_l") >= 0 &&
                find_bone(hero.skeleton, "root") == 0);
        for (const char* file : {"hero.fbx", "hello.bvh", "person.obj"})
            QCOMPARE(marrow_in(folder, QString("info ") + file).status, 0);
        QCOMPARE(
            marrow_in(folder, "rig person.obj --markers markers.txt --preset unreal --names mixamo -o hero.glb").status,
            0);
        QVERIFY(find_bone(rig_in(folder, "hero.glb").skeleton, "mixamorig:LeftLeg") >= 0);

        export_rig({creatures::person(70).mesh, {}, {}}, folder / "other.obj");
        QCOMPARE(marrow_in(folder, "rig other.obj hero.fbx -o other.glb").status, 0);
        QCOMPARE(rig_in(folder, "other.glb").bone_count(), hero.bone_count());
        QCOMPARE(marrow_in(folder, "rig other.obj hero.fbx --bones 30 -o other.glb").status, 2);
    }

    void a_creature_is_rigged_corrected_and_moved() {
        const Scratch folder;
        export_rig({bug(3).mesh, {}, {}}, folder / "bug.glb");
        QCOMPARE(
            marrow_in(folder, "rig bug.glb --limb thigh.L=arm --springs -o bug.marrow --report report.json").status, 0);
        const QJsonObject plan = report_in(folder)["plan"].toObject();
        VERIFY_MENTIONS(plan["description"].toString(), "4 legs, 2 arms");
        QVERIFY(plan["motions"].toArray().contains("trot") && !rig_in(folder, "bug.marrow").springs.empty());
        QCOMPARE(marrow_in(folder,
                           "animate bug.marrow trot --speed 0.5 --trim 0.25:1 --loop --mirror --root-turn -o out.glb")
                     .status,
                 0);
        const Rig moved = rig_in(folder, "out.glb");
        QVERIFY(moved.skeleton[0].name == "root_motion" && std::abs(moved.clips.at(0).keys.back().time - 0.75) < 1e-6);
        QCOMPARE(marrow_in(folder, "animate bug.marrow fly -o out.glb").status, 1);
        for (const QString flags : {"--trim 2:1", "--trim 1", "--limb thigh.L=hat", "--stride 9"})
            QCOMPARE(marrow_in(folder, "animate bug.marrow walk -o out.glb " + flags).status, 2);
    }

    void convert_diffuses_weights_for_any_skeleton() {
        const Scratch folder;
        Rig rig = tube(4);
        rig.skeleton[3].joint.y() += 0.5;
        rig.skeleton[2].length += 0.5;
        rig.skeleton[3].length -= 0.5;
        export_rig(rig, folder / "rig.glb");
        export_rig({rig.mesh, {}, {}}, folder / "bare.obj");
        QCOMPARE(marrow_in(folder, "convert rig.glb --diffuse-weights -o again.glb").status, 0);
        const int between_old_and_new_joint = 39 * 12;
        QCOMPARE(rig_in(folder, "rig.glb").weights.leading_bone(between_old_and_new_joint), 3);
        QCOMPARE(rig_in(folder, "again.glb").weights.leading_bone(between_old_and_new_joint), 2);
        VERIFY_MENTIONS(marrow_in(folder, "convert bare.obj --diffuse-weights -o bare.glb").errors,
                        "bare.obj: has no skeleton");
    }

    void fit_replaces_the_clip_of_its_name() {
        const Scratch folder;
        export_rig(with_random_clip(tube(3), 2, 1, 9), folder / "rig.glb");
        const ExampleSet examples = write_poses(folder);
        QCOMPARE(marrow_in(folder, "fit rig.glb poses --clip examples -o fitted.glb").status, 0);
        const Rig fitted = rig_in(folder, "fitted.glb");
        QCOMPARE(fitted.clips.size(), 1U);
        VERIFY_BELOW(fit_errors(fitted, examples).overall, 0.01);
    }

    void fit_takes_every_key_of_a_long_capture() {
        const Scratch folder;
        export_rig(with_random_clip(tube(2, 3, 6), 300, 0.5), folder / "take.glb");
        QCOMPARE(marrow_in(folder, "fit take.glb take.glb -o fitted.glb").status, 0);
        QCOMPARE(rig_in(folder, "fitted.glb").find_clip("motion")->keys.size(), 300U);
    }

    void every_solver_gives_equal_bytes_on_one_thread_and_two() {
        const Scratch folder;
        export_rig(small_fox(), folder / "fox.glb");
        export_rig({creatures::deer(60).mesh, {}, {}}, folder / "deer.obj");
        write_poses(folder);
        write_examples(transformed(write_poses(folder, "tall", 2), Transform(Eigen::Scaling(1.1))), folder / "tall");
        for (const QString command :
             {"predict deer.obj", "transfer fox.glb deer.obj", "learn --subject poses --subject tall --bones 3",
              "learn --subject poses --subject tall --bones 3 --kind combined --shape-bones 2",
              "learn poses --bones 3 --kind shape --shape-scale", "learn poses --skinning swing-twist --bones 3",
              "fit fox.glb fox.glb"}) {
            QCOMPARE(marrow_in(folder, command + " --threads 1 -o one.marrow").status, 0);
            QCOMPARE(marrow_in(folder, command + " --threads 2 -o two.marrow").status, 0);
            QVERIFY2(read_file(folder / "one.marrow") == read_file(folder / "two.marrow"), qPrintable(command));
        }
    }

    void check_names_what_is_wrong() {
        const Scratch folder;
        Rig rig = rigged_person();
        export_rig(rig, folder / "sound.glb");
        VERIFY_MENTIONS(marrow_in(folder, "check sound.glb --strict").output, "Nothing was found");
        rig.skeleton[find_role(rig.skeleton, {BodyPart::Shin, Side::Left})].joint.z() += 0.4;
        export_rig(rig, folder / "bent.glb");
        const Outcome outcome = marrow_in(folder, "check bent.glb");
        QCOMPARE(outcome.status, 0);
        VERIFY_MENTIONS(outcome.output, "left shin lies outside");
        VERIFY_MENTIONS(marrow_in(folder, "check bent.glb --json").output, "joint_outside");
        QCOMPARE(marrow_in(folder, "check bent.glb --strict").status, 1);
    }

    void a_project_is_rigged_again_with_its_markers_rules_and_clips() {
        const Scratch folder;
        export_rig({outfitted_person(), {}, {}}, folder / "hero.obj");
        QCOMPARE(marrow_in(folder, "rig hero.obj --save-markers found.txt").status, 0);
        std::vector<BodyMarker> markers = read_markers(folder / "found.txt");
        std::erase_if(markers, [](const BodyMarker& marker) { return marker.name != "left_knee"; });
        markers.at(0).place.y() += 0.06;
        write_file(folder / "knee.txt", markers_text(markers));
        QCOMPARE(marrow_in(folder, "rig hero.obj --markers knee.txt --attach Staff=head -o first.marrow").status, 0);
        QCOMPARE(marrow_in(folder, "animate first.marrow walk -o walking.marrow").status, 0);
        QCOMPARE(marrow_in(folder, "rig walking.marrow --stance a -o again.marrow --save-markers kept.txt").status, 0);
        const std::vector<BodyMarker> kept = read_markers(folder / "kept.txt");
        VERIFY_BELOW((std::ranges::find(kept, "left_knee", &BodyMarker::name)->place - markers[0].place).norm(), 1e-6);
        const Rig rig = rig_in(folder, "again.marrow");
        QVERIFY(rig.find_clip("walk") != nullptr);
        for (const int vertex : vertices_named(rig.mesh, "Staff"))
            QCOMPARE(rig.skeleton[rig.weights.leading_bone(vertex)].name, "head");
    }

    void objects_are_attached_ignored_and_made_to_follow() {
        const Scratch folder;
        export_rig({outfitted_person(), {}, {}}, folder / "hero.obj");
        const QString flags = "--attach Staff=right_foot --attach Sash#1=head --follow-skin Plait --ignore Staff";
        QCOMPARE(marrow_in(folder, "rig hero.obj -o hero.marrow " + flags).status, 0);
        QCOMPARE(marrow_in(folder, "convert hero.marrow --attach Sash#2=head -o hero.glb").status, 0);
        const Rig rig = rig_in(folder, "hero.glb");
        for (const auto& [object, bone] : {std::pair{"Staff", "foot.R"}, {"Sash", "head"}}) {
            QVERIFY(!vertices_named(rig.mesh, object).empty());
            for (const int vertex : vertices_named(rig.mesh, object))
                QCOMPARE(rig.weights.weight(vertex, find_bone(rig.skeleton, bone)), 1.0F);
        }
        VERIFY_MENTIONS(marrow_in(folder, "convert hero.glb --attach Hat=head -o x.glb").errors, "Plait");
        VERIFY_MENTIONS(marrow_in(folder, "convert hero.glb --attach Staff=paw -o x.glb").errors, "paw");
        QCOMPARE(marrow_in(folder, "convert hero.glb --attach Staff -o x.glb").status, 2);
    }

    void an_export_is_reduced_and_baked_and_the_project_stays_whole() {
        const Scratch folder;
        Rig rig = tube(3, 30, 32);
        Surface surface = *rig.mesh.surface;
        surface.colours.assign(rig.mesh.vertex_count(), Colour(0.5, 0.25, 1, 1));
        rig.mesh.surface = std::make_shared<const Surface>(surface);
        export_rig(rig, folder / "rig.glb");
        QCOMPARE(rig_in(folder, "rig.glb").mesh.surface->materials.at(0).colour, Colour(Colour::Ones()));
        const QString flags = "--triangles 400 --bake 128 --lods 1 --report report.json";
        QCOMPARE(marrow_in(folder, "convert rig.glb -o light.glb -o whole.marrow " + flags).status, 0);
        const QJsonArray counts = report_in(folder)["triangles"].toArray();
        QVERIFY(counts[0].toInt() <= 400 && counts[1].toInt() <= 200);
        QCOMPARE(count_of(rig_in(folder, "light.glb").mesh.triangles()), counts[0].toInt() + counts[1].toInt());
        QCOMPARE(rig_in(folder, "whole.marrow").mesh.triangles().size(), rig.mesh.triangles().size());
        VERIFY_MENTIONS(marrow_in(folder, "convert rig.glb -o whole.marrow --bake 128").errors, "is for an export");
    }

    void bad_input_is_status_1_and_writes_nothing() {
        const Scratch folder;
        write_poses(folder);
        write_file(folder / "bad.obj", "v 0 0");
        for (const auto& [arguments, cause] :
             {std::pair{"learn poses bad.obj", "bad.obj, line 1"},
              {"learn poses/pose0.obj", "pose0.obj: is the only example"},
              {"learn gone.obj poses", "gone.obj: there is no such file"},
              {"learn poses --bones 200", "cannot hold 200 bones"},
              {"transfer poses/pose0.obj poses/pose1.obj", "pose0.obj: has no skin"},
              {"predict poses/pose0.obj --model bad.obj", "bad.obj: the skeleton model is damaged"}}) {
            const Outcome outcome = marrow_in(folder, QString(arguments) + " -o rig.glb");
            QCOMPARE(outcome.status, 1);
            VERIFY_MENTIONS(outcome.errors, cause);
            QVERIFY(!QFile::exists(folder.name("rig.glb")));
        }
        VERIFY_MENTIONS(marrow_in(folder, "").errors, "no display");
    }

    void bad_usage_is_status_2() {
        const Scratch folder;
        for (const char* arguments :
             {"learn", "learn a b", "learn a b -o x.txt", "learn a b --bones none -o x.glb",
              "learn a b --bones 0 -o x.glb", "lern", "--frobnicate", "learn a b --method magic -o x.glb",
              "predict a --detail 2 -o x.glb", "learn a b --kind combined -o x.glb", "convert"})
            QVERIFY2(marrow_in(folder, arguments).status == 2, arguments);
        QCOMPARE(marrow_in(folder, "learn --help").status, 0);
    }

    void an_input_is_replaced_only_when_asked() {
        const Scratch folder;
        const std::string before = read_file(export_rig(dressed_tube(), folder / "rig.glb").back());
        VERIFY_MENTIONS(marrow_in(folder, "convert rig.glb --root-motion -o ./rig.glb").errors, "is also an input");
        QVERIFY(read_file(folder / "rig.glb") == before);
        QCOMPARE(marrow_in(folder, "convert rig.glb --root-motion -o rig.glb --overwrite-input").status, 0);
        QCOMPARE(rig_in(folder, "rig.glb").bone_count(), 4);
    }

    void a_kill_or_a_full_disk_during_a_save_leaves_the_old_file() {
        const Scratch folder;
        export_rig(small_fox(), folder / "fox.glb");
        write_file(folder / "work.marrow", "the old file");
        // Past the size limit the system kills the program in mid-write, or, with the signal ignored, fails the write.
        QCOMPARE(marrow_in(folder, "convert fox.glb -o work.marrow", "ulimit -c 0; ulimit -f 20;").status, -1);
        const Outcome full = marrow_in(folder, "convert fox.glb -o work.marrow", "trap '' XFSZ; ulimit -f 20;");
        QCOMPARE(full.status, 1);
        VERIFY_MENTIONS(full.errors, "work.marrow: cannot be written");
        QCOMPARE(read_file(folder / "work.marrow"), "the old file");
    }
};

MARROW_TEST_CLASS(CommandLineTest);
#include "command_line_test.moc"
