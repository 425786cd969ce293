#include "core/animate/built_in_motions.h"
#include "core/animate/gaits.h"
#include "core/io/export.h"
#include "core/io/marker_file.h"
#include "core/io/motion/bvh.h"
#include "resources/creatures/person.h"
#include "tests/support/animals.h"
#include "tests/support/check.h"
#include "tests/support/people.h"
#include "tests/ui/artist.h"

#include <QComboBox>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QSlider>
#include <QSpinBox>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

void open_and_rig(Artist& artist, const QStringList& paths) {
    artist.window.opening().open(paths);
    QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.final_rig(), 600'000);
    artist.settle();
}

} // namespace

class WindowRiggingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_click_on_a_finding_shows_its_pose() {
        Rig rig = rigged_person();
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
            if (rig.mesh.positions(1, vertex) < 0.15)
                rig.weights.set_rigid(vertex, find_role(rig.skeleton, {BodyPart::Hand, Side::Left}));
        }
        Artist artist;
        Project project;
        project.rig = std::make_shared<const Rig>(rig);
        artist.bench.document.reset(project);
        artist.settle();
        artist.click(artist.find("check"));
        auto* findings = artist.find<QListWidget>("findings");
        VERIFY_MENTIONS(findings->item(0)->text(), "follows the left hand");
        artist.click(findings->viewport(), findings->visualItemRect(findings->item(0)).center());
        QCOMPARE(artist.bench.view->shown_flag, 0);
        VERIFY_BELOW(
            0.5, artist.bench.pose()[find_role(rig.skeleton, {BodyPart::Thigh, Side::Left})].rotation.angularDistance(
                     Quat::Identity()));
    }

    void a_creature_shows_its_limbs_and_does_what_it_can() {
        const Scratch scratch;
        export_rig({bird().mesh, {}, {}}, scratch / "bird.obj");
        Artist artist;
        open_and_rig(artist, {scratch.name("bird.obj")});
        VERIFY_MENTIONS(artist.find<QLabel>("rig_summary")->text(), "2 wings");
        const auto is_offered = [&](const char* motion) {
            return artist.window.findChild<QPushButton*>(motion)->isVisible();
        };
        QVERIFY(is_offered("fly") && !is_offered("swim") && !is_offered("sit"));
        artist.click(artist.find("fly"));
        QTRY_VERIFY(artist.bench.view->clip == "fly");
        const double seconds = artist.bench.clip()->keys.back().time;
        auto* speed = artist.find<QSlider>("motion_speed");
        speed->setValue(2 * speed->value());
        QTRY_VERIFY(artist.bench.clip()->keys.back().time < 0.55 * seconds);

        artist.window.findChild<QAction*>("springs")->trigger();
        const int tail = find_role(artist.rig()->skeleton, {BodyPart::Tail});
        QTRY_VERIFY(artist.bench.pose().at(tail).rotation.angularDistance(
                        artist.bench.clip()->sample(artist.bench.view->time)[tail].rotation) > 0.02);

        artist.choose("limb left wing", "Arm");
        QTRY_VERIFY(!is_offered("fly") && find_bone(artist.rig()->skeleton, "upper_arm.R") >= 0);
        artist.find<QSpinBox>("rig_bones")->setValue(13);
        QTRY_COMPARE_WITH_TIMEOUT(artist.rig()->bone_count(), 13, 600'000);
    }

    void a_person_is_rigged_and_walks() {
        const Scratch scratch;
        export_rig({small_person().mesh, {}, {}}, scratch / "person.obj");
        Artist artist;
        artist.window.opening().open({scratch.name("person.obj")});
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.project().rig, 600'000);
        artist.settle();
        VERIFY_MENTIONS(artist.find<QLabel>("rig_summary")->text(), "A humanoid");
        artist.click(artist.find("walk"));
        QTRY_VERIFY(artist.bench.view->clip == "walk" && artist.bench.view->time > 0);

        const MotionSource wave = human_motion("wave");
        write_file(scratch / "hello.bvh", bvh_text(wave.skeleton, wave.clips[0]));
        artist.window.opening().open({scratch.name("hello.bvh")});
        QTRY_VERIFY_WITH_TIMEOUT(artist.rig()->find_clip("hello") != nullptr, 600'000);
        auto* clips = artist.find<QListWidget>("clip_list");
        clips->item(1)->setText("greet");
        QTRY_VERIFY(artist.rig()->find_clip("greet") != nullptr);
        clips->item(0)->setCheckState(Qt::Unchecked);
        QTRY_VERIFY(!artist.rig()->find_clip("walk")->is_exported);
        const auto turn_of = [&](Side side) {
            return artist.rig()
                ->find_clip("greet")
                ->sample(1.5)[find_role(artist.rig()->skeleton, {BodyPart::Forearm, side})]
                .rotation.w();
        };
        const double waving = turn_of(Side::Right);
        artist.click(artist.find("mirror_clip"));
        QCOMPARE(turn_of(Side::Left), waving);
        artist.click(artist.find("worst_stretch"));
        QVERIFY(artist.viewport()->scene().tints && artist.bench.view->time > 0.3);
        artist.click(artist.find("delete_clip"));
        QCOMPARE(artist.rig()->clips.size(), 1U);
        artist.press(Qt::Key_Z, Qt::ControlModifier);
        QCOMPARE(artist.rig()->clips.size(), 2U);

        artist.click(artist.find("markers"));
        const Skeleton before = artist.rig()->skeleton;
        const int knee = find_role(before, {BodyPart::Shin, Side::Left});
        const Vec3 place = before[knee].joint;
        artist.drag(artist.pixel_of(place), artist.pixel_of(place - Vec3(0, 0.08, 0)));
        QCOMPARE(artist.bench.document.project().rigging->markers.at(0).name, "left_knee");
        VERIFY_BELOW(artist.rig()->skeleton[knee].joint.y(), place.y() - 0.04);
    }

    void a_rig_and_a_mesh_make_a_transfer_data() {
        QTest::addColumn<QStringList>("first");
        QTest::addColumn<QString>("second");
        QTest::newRow("together") << QStringList{"fox.glb", "other.obj"} << QString();
        QTest::newRow("together, mesh first") << QStringList{"other.obj", "fox.glb"} << QString();
        QTest::newRow("one after the other") << QStringList{"fox.glb"} << "other.obj";
    }

    void a_rig_and_a_mesh_make_a_transfer() {
        QFETCH(QStringList, first);
        QFETCH(QString, second);
        const Scratch scratch;
        const Mesh other = creatures::fox(70).mesh;
        export_rig(small_fox(), scratch / "fox.glb");
        export_rig({other, {}, {}}, scratch / "other.obj");
        for (QString& name : first)
            name = scratch.name(name);
        Artist artist;
        artist.window.opening().open(first);
        artist.settle();
        if (!second.isEmpty()) {
            artist.window.opening().open({scratch.name(second)});
            artist.settle();
            artist.click(artist.find("give_open_rig"));
        }
        QTRY_VERIFY_WITH_TIMEOUT(artist.rig() && artist.rig()->mesh.vertex_count() == other.vertex_count(), 60'000);
        for (const Bone& bone : small_fox().skeleton)
            QVERIFY(find_bone(artist.rig()->skeleton, bone.name) >= 0);
        QCOMPARE(artist.find<QComboBox>("method")->currentText(), "Transfer a rig");
        artist.choose("route", "Surface");
        QVERIFY(artist.bench.document.project().landmarks.size() >= 3); // Which only that route finds.
        artist.click(artist.find(QString::fromStdString(range_of_motion)));
        QTRY_VERIFY(artist.bench.view->clip == range_of_motion && artist.bench.view->time > 0);
        QVERIFY(artist.bench.view->tool != ToolKind::Landmarks); // That tool shows the bind pose.
    }

    void an_up_axis_that_was_wrong_can_be_put_right() {
        const Scratch scratch;
        export_rig({small_person().mesh, {}, {}}, scratch / "person.obj");
        Artist artist;
        open_and_rig(artist, {scratch.name("person.obj")});
        artist.choose("body", "Free");
        artist.choose("up", "+X");
        QVERIFY(gap(artist.rig()->mesh.positions, small_person().mesh.positions) > 0.3);
        QCOMPARE(artist.find<QComboBox>("up")->currentText(), "+X");
        artist.choose("up", "+Y");
        VERIFY_BELOW(gap(artist.rig()->mesh.positions, small_person().mesh.positions), 1e-6);
    }

    void a_warning_has_its_remedy_and_its_place() {
        const Scratch scratch;
        export_rig({transformed(small_person().mesh, Transform(Eigen::Scaling(100.0))), {}, {}}, scratch / "giant.obj");
        write_file(scratch / "markers.txt", "left_elbow 25 135 0");
        Artist artist;
        open_and_rig(artist, {scratch.name("giant.obj")});
        QVERIFY(!artist.find<QLabel>("notice")->text().contains("--"));
        artist.click(artist.find("notice_action"));
        VERIFY_BELOW(diagonal(artist.rig()->mesh.positions), 3);
        QVERIFY(artist.viewport()->scene().markers.empty());

        artist.window.marking().load(scratch.name("markers.txt"));
        artist.settle();
        QCOMPARE(artist.find<QPushButton>("notice_action")->text(), "Show Markers");
        const Skeleton& skeleton = artist.rig()->skeleton;
        const Vec3 wrist = skeleton[find_role(skeleton, {BodyPart::Hand, Side::Left})].joint;
        QVERIFY(std::ranges::any_of(artist.viewport()->scene().markers,
                                    [&](const Marker& marker) { return marker.place.isApprox(wrist); }));
        artist.window.marking().save(scratch.name("saved.txt"));
        artist.settle();
        const std::vector<BodyMarker> saved = read_markers(scratch / "saved.txt");
        VERIFY_BELOW((std::ranges::find(saved, "left_elbow", &BodyMarker::name)->place - Vec3(25, 135, 0)).norm(),
                     1e-6);
    }

    void the_slider_and_the_box_set_one_count() {
        const Scratch scratch;
        export_rig({person_with_fingers(4), {}, {}}, scratch / "person.obj");
        const MotionSource wave = human_motion("wave");
        write_file(scratch / "hello.bvh", bvh_text(wave.skeleton, wave.clips[0]));
        Artist artist;
        open_and_rig(artist, {scratch.name("hello.bvh"), scratch.name("person.obj")});
        QTRY_VERIFY_WITH_TIMEOUT(artist.rig()->find_clip("hello") != nullptr, 600'000);
        QCOMPARE(artist.rig()->bone_count(), 52);
        artist.find<QSpinBox>("rig_bones")->setValue(30);
        artist.settle();
        QCOMPARE(artist.rig()->bone_count(), 30);
        QVERIFY(find_role(artist.rig()->skeleton, {BodyPart::Thumb, Side::Left}) >= 0);
        artist.find<QSlider>("rig_bone_slider")->triggerAction(QSlider::SliderToMinimum);
        artist.settle();
        QCOMPARE(artist.rig()->bone_count(), 22);
        artist.click(artist.find("rig_auto_bones"), {8, 8});
        QCOMPARE(artist.rig()->bone_count(), 52);
    }

    void scans_register_once() {
        const Scratch scratch;
        std::filesystem::create_directory(scratch / "scans");
        std::vector<RawScan> scans = creatures::person_scans(70);
        for (const RawScan& scan : std::span(scans).first(3))
            export_rig({*scan.mesh, {}, {}}, scratch / ("scans/" + scan.name + ".obj"));
        Artist artist;
        artist.window.opening().open({scratch.name("scans")});
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.project().rig, 600'000);
        artist.settle();
        QCOMPARE(artist.bench.document.played_examples().size(), 3);
        QCOMPARE(artist.find<QTreeWidget>("examples")->topLevelItemCount(), 3);
        const auto confidence = artist.bench.document.project().examples[1].confidence;
        artist.find<QSpinBox>("rig_bones")->setValue(24);
        artist.settle();
        QCOMPARE(artist.rig()->bone_count(), 24);
        QCOMPARE(artist.bench.document.project().examples[1].confidence, confidence);
    }
};

MARROW_TEST_CLASS(WindowRiggingTest);
#include "rigging_test.moc"
