#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "tests/support/character.h"
#include "tests/support/check.h"
#include "tests/ui/artist.h"
#include "ui/panels/export_dialog.h"

#include <QComboBox>
#include <QLabel>
#include <QSlider>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

class WindowCharacterTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void morph_sliders_follow_the_clip_and_change_the_picture() {
        const Scratch scratch;
        Artist artist;
        export_rig(whole_character(), scratch / "a.glb");
        artist.window.opening().open({scratch.name("a.glb")});
        artist.settle();
        artist.bench.show_key("act", 3);
        QCOMPARE(artist.find<QSlider>("morph_0")->value(), 100);
        const QImage before = artist.viewport()->grabFramebuffer();
        QTest::keyClick(artist.find("morph_0"), Qt::Key_Home);
        QVERIFY(artist.viewport()->grabFramebuffer() != before);
    }

    void a_painted_character_opens_in_its_own_colours() {
        const Scratch scratch;
        Artist artist;
        for (const auto& [rig, mode] :
             {std::pair(whole_character(), ViewMode::Textured), {tube(2), ViewMode::Segments}}) {
            export_rig(rig, scratch / "a.glb");
            artist.window.opening().open({scratch.name("a.glb")});
            artist.settle();
            QCOMPARE(artist.bench.view->mode, mode);
        }
    }

    void choosing_an_example_stops_the_clip_there() {
        Artist artist(false);
        artist.bench.play(examples_clip);
        auto* examples = artist.find<QTreeWidget>("examples");
        QTreeWidgetItem* row = examples->topLevelItem(examples->currentIndex().row() == 2 ? 5 : 2);
        examples->setCurrentItem(row);
        QTest::qWait(300);
        QCOMPARE(examples->currentItem(), row);
    }

    void the_export_dialog_names_what_will_be_lost() {
        Project project;
        project.rig = std::make_shared<const Rig>(whole_character());
        project.reading_warnings = {"a.glb: its cameras"};
        const ExportDialog dialog(project, "rig", nullptr);
        dialog.findChild<QComboBox*>("format")->setCurrentIndex(3);
        VERIFY_MENTIONS(dialog.findChild<QLabel*>("losses")->text(), "morph targets");
        VERIFY_MENTIONS(dialog.findChild<QLabel*>("losses")->text(), "cameras");
    }

    void adding_examples_keeps_the_edits_made_meanwhile_and_its_warnings() {
        const Scratch scratch;
        Artist artist(false);
        const Mesh inches = transformed(small_fox_examples().mesh(), Transform(Eigen::Scaling(2.54)));
        export_rig({inches, {}, {}}, scratch / "more.obj");
        artist.window.opening().add_examples({scratch.name("more.obj")});
        Project project = artist.bench.document.project();
        project.examples = project.examples.subset(std::array{0, 1, 2});
        artist.bench.document.commit("Remove", project);
        artist.settle();
        QCOMPARE(artist.bench.document.project().examples.size(), 4);
        VERIFY_MENTIONS(artist.find<QLabel>("notice")->text(), "another unit");
    }

    void saving_does_not_cancel_an_open_and_ctrl_w_closes() {
        const Scratch scratch;
        Artist artist(false);
        export_rig(tube(2), scratch / "tube.glb");
        artist.window.opening().open({scratch.name("tube.glb")});
        artist.window.saving().save_to(scratch / "fox.marrow");
        artist.settle();
        QCOMPARE(artist.rig()->bone_count(), 2);
        QCOMPARE(load_project(scratch / "fox.marrow").rig->bone_count(), learned_fox().bone_count());
        artist.press(Qt::Key_W, Qt::ControlModifier);
        QVERIFY(artist.bench.document.is_empty());
    }

    void long_clips_count_against_the_undo_budget() {
        Document document;
        document.set_history_budget(5e6);
        const Rig rig = with_random_clip(tube(3, 2, 4), 3000, 0.1); // About a megabyte, nearly all of it keys.
        for (int step = 0; step < 20; ++step)
            document.commit_rig("Edit", rig);
        int undone = 0;
        for (; document.can_undo(); ++undone)
            document.history().undo();
        QVERIFY(undone >= 3 && undone < 8);
    }

    void a_deep_tree_shows_whole_names() {
        Artist artist;
        Project project;
        project.examples = one_example(tube(40, 1).mesh, "a");
        project.rig = std::make_shared<const Rig>(tube(40, 1));
        artist.bench.document.reset(project);
        artist.settle();
        const auto* tree = artist.find<QTreeWidget>("bones");
        QVERIFY(tree->columnWidth(0) - 39 * tree->indentation() >
                16 + tree->fontMetrics().horizontalAdvance(artist.rig()->skeleton.back().name.c_str()));
    }
};

MARROW_TEST_CLASS(WindowCharacterTest);
#include "character_test.moc"
