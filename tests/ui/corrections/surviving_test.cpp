#include "core/jobs/project_rigs.h"
#include "tests/support/builds.h"
#include "tests/support/people.h"
#include "tests/ui/artist.h"

#include <QAction>
#include <QMessageBox>
#include <QSpinBox>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

class WindowSurvivingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void work_outlives_a_stance_a_count_a_marker_and_rig_again() {
        Artist artist(outfitted_project());
        artist.click(artist.find("walk"));
        artist.press(Qt::Key_Space);
        artist.press(Qt::Key_R);
        artist.bench.view.set(&View::selected_id, artist.bone(BodyPart::Thigh, Side::Left).id);
        artist.press(Qt::Key_S);
        QVERIFY(artist.bench.edit_rig("Rename", [&](Rig rig) { return rename_bone(std::move(rig), 0, "seat"); }));
        artist.press(Qt::Key_B);
        artist.drag(artist.pixel_of({0, 1.2, 0}), artist.pixel_of({0.05, 1.2, 0}));
        const std::vector<bool> painted = artist.rig()->painted;
        QVERIFY(std::ranges::count(painted, true) > 10);

        const std::vector<std::function<void()>> changes{
            [&] { artist.choose("stance", "A-pose"); }, [&] { artist.find<QSpinBox>("rig_bones")->setValue(30); },
            [&] { artist.click(artist.find("rig")); },
            [&] {
                artist.click(artist.find("markers"));
                const QPoint knee = artist.pixel_of(artist.bone(BodyPart::Shin, Side::Left).joint);
                artist.drag(knee, knee + QPoint(0, 20));
            }};
        for (const auto& change : changes) {
            const auto before = artist.rig();
            change();
            artist.settle();
            QVERIFY(artist.rig() != before && artist.rig()->find_clip("walk") != nullptr);
            QCOMPARE(artist.rig()->skeleton[0].name, "seat");
            QCOMPARE(std::ranges::count(artist.rig()->skeleton, true, &Bone::is_added), 2);
            QCOMPARE(artist.rig()->painted, painted);
            QVERIFY(artist.window.findChild<QMessageBox*>() == nullptr);
        }
        artist.window.findChild<QAction*>("rig_afresh")->trigger();
        artist.settle();
        QVERIFY(artist.rig()->clips.empty() && artist.rig()->painted.empty() &&
                artist.rig()->skeleton[0].name == "hips");
    }

    void the_artist_is_asked_before_work_is_lost() {
        const std::vector<Rig> bodies = posed_bodies();
        Project project;
        project.examples = ExampleSet(bodies[0].mesh);
        for (const ExampleSet& subject : subjects_of(std::span(bodies).first(2))) {
            for (const Example& example : subject)
                project.examples.add(example);
        }
        project.learning.bones = 3;
        Artist artist(with_rigs(project, {rename_bone(bodies[0], 1, "mine"), rename_bone(bodies[1], 1, "mine")}));
        for (const bool agrees : {false, true}) {
            artist.press(Qt::Key_L, Qt::ControlModifier);
            QVERIFY(find_bone(artist.bench.document.final_rig()->skeleton, "mine") >= 0);
            artist.click(artist.find(agrees ? "replace_rig" : "keep_rig"));
            QCOMPARE(find_bone(artist.rig()->skeleton, "mine") < 0, agrees);
            artist.window.activateWindow();
            QVERIFY(QTest::qWaitForWindowActive(&artist.window));
        }
    }
};

MARROW_TEST_CLASS(WindowSurvivingTest);
#include "surviving_test.moc"
