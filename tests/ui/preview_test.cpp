#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/rig/edit/edits.h"
#include "resources/creatures/person.h"
#include "tests/support/check.h"
#include "tests/support/people.h"
#include "tests/ui/artist.h"

#include <QAction>
#include <QLineEdit>
#include <QTimer>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

/// Lets the solve that `begin` starts run until it shows a rig, and leaves it paused there.
void pause_on_preview(Artist& artist, const std::function<void()>& begin) {
    TaskRunner& solver = artist.bench.solver;
    const QObject scope;
    QObject::connect(&solver, &TaskRunner::started, &scope, [&] { solver.set_paused(true); });
    bool is_held = false;
    QObject::connect(&solver, &TaskRunner::progressed, &scope, [&] {
        is_held = artist.bench.document.is_forming();
        if (!is_held)
            solver.step();
    });
    begin();
    QTRY_VERIFY_WITH_TIMEOUT(is_held, 600'000);
}

void trigger(Artist& artist, const char* action) {
    artist.window.findChild<QAction*>(action)->trigger();
}

} // namespace

/// A rig that is still forming is for looking at, and for nothing else.
class WindowPreviewTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void the_coarse_rig_of_scans_is_not_exported_weighted_or_kept() {
        const Scratch scratch;
        std::filesystem::create_directory(scratch / "scans");
        const std::vector<RawScan> scans = creatures::person_scans(70);
        for (const RawScan& scan : std::span(scans).first(3))
            export_rig({*scan.mesh, {}, {}}, scratch / ("scans/" + scan.name + ".obj"));
        Artist artist;
        pause_on_preview(artist, [&] { artist.window.opening().open({scratch.name("scans")}); });
        const int coarse = artist.rig()->mesh.vertex_count();
        for (const char* action : {"export", "diffuse", "fit_motion"})
            QVERIFY2(!artist.window.findChild<QAction*>(action)->isEnabled(), action);
        trigger(artist, "stop");
        artist.settle();
        QVERIFY(!artist.rig() && !artist.bench.document.project().rig);

        // Even past the disabled action, an export waits for the real rig.
        pause_on_preview(artist, [&] { QTest::mouseClick(artist.find("rig"), Qt::LeftButton); });
        QTimer answer;
        connect(&answer, &QTimer::timeout, [&] {
            if (auto* path = artist.window.findChild<QLineEdit*>("export_path"); path != nullptr && path->isVisible()) {
                path->setText(scratch.name("out.glb"));
                QTest::mouseClick(artist.find("confirm_export"), Qt::LeftButton);
            }
        });
        answer.start(20);
        artist.window.saving().ask_to_export();
        QTRY_VERIFY_WITH_TIMEOUT(QFile::exists(scratch.name("out.glb")), 600'000);
        Warnings warnings;
        const Rig exported = load_rig(scratch / "out.glb", {}, warnings);
        QVERIFY(exported.mesh.vertex_count() > coarse && exported.find_clip(examples_clip) != nullptr);

        artist.settle();
        artist.window.saving().export_registered_scans(scratch / "registered");
        artist.settle();
        const Mesh registered = load_mesh(scratch / "registered/scan-2.obj", {}, warnings);
        QCOMPARE(registered.vertex_count(), artist.rig()->mesh.vertex_count());
        VERIFY_BELOW((registered.positions.rowwise().mean() - scans[1].mesh->positions.rowwise().mean()).norm(), 0.05);
    }

    void a_motion_waits_for_a_paused_solve() {
        Artist artist;
        artist.window.opening().open_person_sample();
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.final_rig(), 600'000);
        artist.settle();
        const auto finished = artist.rig();
        pause_on_preview(artist, [&] { QTest::mouseClick(artist.find("rig"), Qt::LeftButton); });
        QVERIFY(gap(artist.rig()->mesh.positions, finished->mesh.positions) > 0.05); // It is not stood up yet.
        QTest::mouseClick(artist.find("walk"), Qt::LeftButton);
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.final_rig()->find_clip("walk") != nullptr, 600'000);
        VERIFY_BELOW(gap(artist.rig()->mesh.positions, finished->mesh.positions), 0.01);
    }

    void no_edit_stop_or_save_takes_a_forming_rig() {
        const Scratch scratch;
        Artist artist;
        artist.window.opening().open_person_sample();
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.final_rig(), 600'000);
        artist.settle();
        const auto finished = artist.rig();
        pause_on_preview(artist, [&] { QTest::mouseClick(artist.find("rig"), Qt::LeftButton); });
        QVERIFY(!artist.bench.edit_rig("Rename", [](Rig rig) { return rename_bone(std::move(rig), 0, "mine"); }));
        artist.bench.view.update([&](View& view) {
            view.tool = ToolKind::Paint;
            view.selected_id = artist.rig()->skeleton[0].id;
        });
        QTest::mouseClick(artist.viewport(), Qt::LeftButton, {}, artist.pixel_of(artist.rig()->skeleton[0].joint));
        artist.window.saving().save_to(scratch / "work.marrow");
        QTRY_VERIFY(QFile::exists(scratch.name("work.marrow")));
        QVERIFY(load_project(scratch / "work.marrow").rig->mesh.positions == finished->mesh.positions);
        QTRY_VERIFY(!artist.bench.filer.is_running());
        QVERIFY(artist.bench.solver.is_paused());
        trigger(artist, "stop");
        artist.settle();
        QVERIFY(artist.rig() == finished && artist.bench.document.final_rig() == finished);
    }
};

MARROW_TEST_CLASS(WindowPreviewTest);
#include "preview_test.moc"
