#include "core/rig/skinning/skinning.h"
#include "tests/support/builds.h"
#include "tests/ui/artist.h"
#include "ui/actions/fitting.h"

#include <QAction>
#include <QComboBox>
#include <QDialog>
#include <QLabel>
#include <QMessageBox>
#include <QSlider>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

/// Opens a folder for each of the first subjects, with the first of their examples, and waits for the rigs.
void open_subjects(Artist& artist, const Scratch& scratch, int subjects, int examples) {
    const std::vector<ExampleSet> sets = subjects_of(posed_bodies());
    QStringList folders;
    for (const ExampleSet& set : std::span(sets).first(subjects)) {
        write_examples(set.subset(all_indices(examples)), scratch / set[0].subject);
        folders.append(scratch.name(QString::fromStdString(set[0].subject)));
    }
    artist.window.opening().open(folders);
    artist.settle();
}

} // namespace

class WindowBodiesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void folders_become_subjects_and_an_example_is_dragged_between_them() {
        const Scratch scratch;
        Artist artist;
        open_subjects(artist, scratch, 2, 3);
        const auto keys_of = [&](int subject) {
            return count_of(artist.bench.document.project().subject_rigs.at(subject)->clips.at(0).keys);
        };
        QCOMPARE(keys_of(1), 3);
        const auto* tree = artist.find<QTreeWidget>("examples");
        artist.drag_row(tree->topLevelItem(0)->child(2), tree->topLevelItem(1));
        QCOMPARE(keys_of(0), 2);
        QCOMPARE(keys_of(1), 4);
    }

    void a_change_that_subjects_do_not_allow_is_taken_back() {
        const Scratch scratch;
        Artist artist;
        open_subjects(artist, scratch, 2, 3);
        artist.window.findChild<QAction*>("make_rest")->trigger();
        artist.settle();
        VERIFY_MENTIONS(artist.find<QLabel>("notice")->text(), "rest pose");
        QCOMPARE(artist.bench.document.project().subject_rigs.size(), 2U);
    }

    void an_edit_of_the_tree_reaches_every_subject() {
        const Scratch scratch;
        Artist artist;
        open_subjects(artist, scratch, 2, 4);
        const auto before = artist.bench.document.project().subject_rigs;
        artist.select_a_joint();
        artist.press(Qt::Key_S);
        const auto after = artist.bench.document.project().subject_rigs;
        validate(*after[1], "the other");
        QVERIFY(after[1]->bone_count() > before[1]->bone_count() && after[1]->weights == after[0]->weights);
        VERIFY_BELOW(
            gap(skin(*after[1], after[1]->clips[0].keys[2].pose), skin(*before[1], before[1]->clips[0].keys[2].pose)),
            0.01);
    }

    void the_loss_of_any_subjects_edits_is_asked_about() {
        const Scratch scratch;
        Artist artist;
        open_subjects(artist, scratch, 2, 3);
        artist.bench.document.show_subject(1);
        artist.press(Qt::Key_K);
        artist.find<QTreeWidget>("examples")->topLevelItem(0)->child(2)->setCheckState(0, Qt::Unchecked);
        artist.settle();
        const auto* question = artist.window.findChild<QMessageBox*>();
        QVERIFY(question != nullptr);
        VERIFY_MENTIONS(question->text(), "without your edits");
        artist.click(artist.find("keep_rig"));
        QVERIFY(artist.bench.document.project().subject_rigs.at(1)->find_clip("poses") != nullptr);
    }

    void a_task_lands_on_the_subject_that_it_started_from() {
        const Scratch scratch;
        Artist artist;
        open_subjects(artist, scratch, 2, 3);
        const auto before = artist.bench.document.project().subject_rigs;
        start_fitting(artist.bench, {scratch.name("s0")}, 0, {});
        artist.bench.document.show_subject(1);
        artist.settle();
        const auto after = artist.bench.document.project().subject_rigs;
        QVERIFY(after.at(1) == before[1] && after[0] != before[0] &&
                after[0]->mesh.positions == before[0]->mesh.positions);

        artist.window.findChild<QAction*>("diffuse")->trigger(); // Which is for all, as on the command line.
        artist.settle();
        for (const int subject : {0, 1}) {
            const Rig& own = *artist.bench.document.project().subject_rigs.at(subject);
            QVERIFY(own.weights != before[subject]->weights && own.mesh.positions == before[subject]->mesh.positions);
        }
    }

    void saving_or_stopping_in_a_solve_keeps_every_subjects_rig() {
        const Scratch scratch;
        Artist artist;
        open_subjects(artist, scratch, 2, 4);
        artist.find<QTreeWidget>("examples")->topLevelItem(0)->child(2)->setCheckState(0, Qt::Unchecked);
        QTRY_VERIFY_WITH_TIMEOUT(
            artist.bench.solver.is_running() || artist.bench.document.project().active_examples().size() == 7, 60'000);
        artist.window.saving().save_to(scratch / "both.marrow");
        artist.settle();
        QCOMPARE(load_project(scratch / "both.marrow").subject_rigs.size(), 2U);

        artist.window.findChild<QAction*>("learn_again")->trigger();
        artist.bench.solver.step();
        while (!artist.bench.document.is_forming()) {
            artist.bench.solver.step();
            QTest::qWait(10);
        }
        artist.window.findChild<QAction*>("stop")->trigger();
        QCOMPARE(artist.bench.document.project().subject_rigs.size(), 2U);
    }

    void sliders_change_the_body_while_a_clip_plays() {
        const Scratch scratch;
        Artist artist;
        open_subjects(artist, scratch, 4, 6);
        QTimer::singleShot(0, [&] {
            auto* kind = artist.find<QComboBox>("kind");
            kind->setCurrentIndex(static_cast<int>(RigKind::Combined));
            qobject_cast<QDialog*>(kind->window())->accept();
        });
        artist.click(artist.find("learn_settings"));
        const auto rig = artist.rig();
        const auto height = [&] {
            Pose build = artist.bench.pose();
            for (int bone = 0; bone < rig->bone_count(); ++bone)
                build[bone] = rig->skeleton[bone].shapes ? build[bone] : BonePose();
            return bounds(skin(*rig, build)).sizes().maxCoeff();
        };
        artist.window.findChild<QAction*>("play")->trigger();

        QTest::keyClick(artist.find("body_s2"), Qt::Key_End);
        VERIFY_BELOW(std::abs(height() - 3.25), 0.08);
        QTest::keyClick(artist.find("body_s3"), Qt::Key_End);
        VERIFY_BELOW(std::abs(height() - (3.25 + 2.9) / 2), 0.08);

        artist.click(artist.find("own_body"));
        QVERIFY(artist.bench.view->body_shares.empty());
        QTest::keyClick(artist.find("trait_0"), Qt::Key_End);
        const double one_end = height();
        QTest::keyClick(artist.find("trait_0"), Qt::Key_Home);
        VERIFY_BELOW(0.05, std::abs(height() - one_end));

        const double time = artist.bench.view->time;
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.view->time != time, 60'000);
        QVERIFY(artist.rig() == rig);
        artist.press(Qt::Key_Z, Qt::ControlModifier);
        QVERIFY(artist.bench.view->body_shares.empty());
    }
};

MARROW_TEST_CLASS(WindowBodiesTest);
#include "bodies_test.moc"
