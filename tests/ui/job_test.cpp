#include "core/fit/fit_motion.h"
#include "core/io/load/load_examples.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/ui/artist.h"

#include <QAction>
#include <QLineEdit>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

/// How many hues are on the screen, which tells a segmented character from a grey one or none.
int hue_count(const QImage& image) {
    std::array<int, 12> pixels{};
    for (int y = 0; y < image.height(); y += 2) {
        for (int x = 0; x < image.width(); x += 2) {
            if (const QColor colour = image.pixelColor(x, y); colour.saturation() > 70 && colour.value() > 90)
                ++pixels.at(colour.hue() / 30);
        }
    }
    return static_cast<int>(std::ranges::count_if(pixels, [](int count) { return count > 30; }));
}

QString poses_folder(const Scratch& scratch) {
    write_examples(small_fox_examples(), scratch / "poses");
    return scratch.name("poses");
}

/// Lets the solve that `begin` starts report so many steps, and leaves it paused.
void step_solver(Artist& artist, int reports, const std::function<void()>& begin) {
    TaskRunner& solver = artist.bench.solver;
    const QObject scope;
    QObject::connect(&solver, &TaskRunner::started, &scope, [&] { solver.set_paused(true); });
    QObject::connect(&solver, &TaskRunner::progressed, &scope, [&] { --reports > 0 ? solver.step() : void(); });
    QObject::connect(&solver, &TaskRunner::ended, &scope, [&] { reports = 0; });
    begin();
    QTRY_VERIFY_WITH_TIMEOUT(reports <= 0, 600'000);
}

} // namespace

class WindowJobTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_folder_is_learned_shown_and_exported() {
        const Scratch scratch;
        Artist artist;
        artist.window.opening().open({poses_folder(scratch)});
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.project().rig, 600'000);
        artist.settle();
        QVERIFY(hue_count(artist.viewport()->grabFramebuffer()) >= 6);
        artist.press(Qt::Key_5); // Plain.
        artist.press(Qt::Key_H); // No skeleton.
        QVERIFY(hue_count(artist.viewport()->grabFramebuffer()) <= 2);

        QTimer::singleShot(0, [&] {
            auto* path = artist.find<QLineEdit>("export_path");
            path->setText(scratch.name("fox.glb"));
            QTest::mouseClick(artist.find("confirm_export"), Qt::LeftButton);
        });
        artist.click(artist.find("export"));
        Warnings warnings;
        QCOMPARE(load_rig(scratch / "fox.glb", {}, warnings).bone_count(), artist.rig()->bone_count());
    }

    void the_sample_opens_from_the_welcome_page() {
        Artist artist;
        QTest::mouseClick(artist.find("open_sample"), Qt::LeftButton);
        QTRY_VERIFY_WITH_TIMEOUT(artist.rig(), 600'000);
        QCOMPARE(artist.bench.document.project().examples.size(), 10);
    }

    void a_bad_file_is_explained_and_the_work_stays() {
        const Scratch scratch;
        write_file(scratch / "torn.obj", "v 0 0 0\nv 1 0 0\nf 1 2 9\n");
        Artist artist(false);
        const auto before = artist.rig();
        QString said;
        connect(&artist.bench, &Workbench::noticed, [&](const Notice& notice) { said = notice.text; });
        artist.window.opening().open({scratch.name("torn.obj")});
        artist.settle();
        VERIFY_MENTIONS(said, "torn.obj");
        QVERIFY(artist.find("notice")->isVisible() && artist.rig() == before);
    }

    void a_keyed_clip_outlasts_a_change_of_the_examples() {
        Artist artist(false);
        artist.press(Qt::Key_K);
        artist.find<QTreeWidget>("examples")->topLevelItem(2)->setCheckState(0, Qt::Unchecked);
        artist.settle();
        QCOMPARE(artist.rig()->find_clip(examples_clip)->keys.size(), 9U);
        QVERIFY(artist.rig()->find_clip("poses") != nullptr);
    }

    void so_does_a_clip_named_like_those_of_a_combined_rig() {
        for (const char* name : {"pose_wave", "body_roll"}) {
            Artist artist(false);
            Rig rig = *artist.rig();
            rig.clips.push_back(rig.clips[0]);
            rig.clips.back().name = name;
            artist.bench.document.commit_rig("Add Clip", rig);
            artist.find<QTreeWidget>("examples")->topLevelItem(2)->setCheckState(0, Qt::Unchecked);
            artist.settle();
            QCOMPARE(artist.rig()->find_clip(examples_clip)->keys.size(), 9U);
            QVERIFY(artist.rig()->find_clip(name) != nullptr);
        }
    }

    void closing_is_safe_at_every_stage() {
        const Scratch scratch;
        const QString folder = poses_folder(scratch);
        for (const int reports : {1, 2, 6, 20, 60}) { // Rigging ends sooner than learning does.
            Artist artist;
            step_solver(artist, reports, [&] {
                reports < 60 ? artist.window.opening().open({folder}) : artist.window.opening().open_sample();
            });
            QVERIFY(artist.window.close() && !artist.bench.solver.is_running());
        }
        for (const int reports : {1, 2, 3}) {
            for (const char* button : {"predict", "suggest"}) {
                Artist artist;
                Project project;
                project.transfer_source = std::make_shared<const Rig>(small_fox());
                project.examples = small_fox_examples().subset(std::array{0});
                artist.bench.document.reset(project);
                artist.press(QString(button) == "predict" ? Qt::Key_3 : Qt::Key_2, Qt::ControlModifier);
                step_solver(artist, reports, [&] { QTest::mouseClick(artist.find(button), Qt::LeftButton); });
                QVERIFY(artist.window.close() && !artist.bench.solver.is_running());
            }
        }
    }

    void stopping_keeps_the_rig_as_far_as_it_got() {
        Artist artist;
        step_solver(artist, 12, [&] { artist.window.opening().open_sample(); });
        const auto forming = artist.rig();
        QVERIFY(forming && !artist.bench.document.project().rig);
        artist.press(Qt::Key_Period, Qt::ControlModifier);
        QVERIFY(artist.bench.document.project().rig == forming);
    }

    void landmarks_are_clicked_in_both_views() {
        Artist artist;
        Project project;
        project.transfer_source = std::make_shared<const Rig>(small_fox());
        project.examples = examples_of(creatures::fox(70));
        artist.bench.document.reset(project);
        artist.press(Qt::Key_2, Qt::ControlModifier);
        artist.press(Qt::Key_X);
        for (const char* bone : {"head_01", "tail_03", "front_leg_03.L", "hind_leg_03.L"}) {
            const Vec3 place = small_fox().skeleton.at(find_bone(small_fox().skeleton, bone)).joint;
            for (auto* view : {artist.find<Viewport>("source_viewport"), artist.viewport()})
                artist.click(view, view->camera().to_pixel(place).toPoint());
        }
        QCOMPARE(artist.bench.document.project().landmarks.size(), 4U);
        QCOMPARE(artist.rig()->bone_count(), small_fox().bone_count());
        artist.press(Qt::Key_Z, Qt::ControlModifier);
        QCOMPARE(artist.bench.document.project().landmarks.size(), 3U);
    }

    void motion_is_fitted_from_the_dialog() {
        const Scratch scratch;
        Artist artist(false);
        QTimer::singleShot(0, [&, folder = poses_folder(scratch)] {
            artist.find<QLineEdit>("frames")->setText(folder);
            QTest::mouseClick(artist.find("confirm_fit"), Qt::LeftButton);
        });
        artist.window.findChild<QAction*>("fit_motion")->trigger();
        artist.settle();
        const Clip* clip = artist.bench.clip();
        QVERIFY(clip != nullptr && clip->name != examples_clip);
        QCOMPARE(count_of(clip->keys), small_fox_examples().size());
        VERIFY_BELOW(gap(skin(*artist.rig(), clip->keys[4].pose), small_fox_examples().positions(4)), 0.05);
    }

    void a_rig_is_predicted_and_undone() {
        Artist artist(false);
        const auto before = artist.rig();
        artist.press(Qt::Key_3, Qt::ControlModifier);
        artist.click(artist.find("predict"));
        QVERIFY(artist.rig() != before && artist.rig()->bone_count() > 8);
        artist.press(Qt::Key_Z, Qt::ControlModifier);
        QVERIFY(artist.rig() == before);
    }
};

MARROW_TEST_CLASS(WindowJobTest);
#include "job_test.moc"
