#include "tests/ui/artist.h"

#include <QAbstractButton>
#include <QApplication>
#include <QDirIterator>
#include <QMessageBox>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

/// Answers the questions about unsaved work in turn, and any further ones with Cancel.
class Answers : public QTimer {
public:
    explicit Answers(const QList<QMessageBox::StandardButton>& buttons) {
        connect(this, &QTimer::timeout, [this, buttons] {
            if (const auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget()))
                box->button(buttons.value(asked++, QMessageBox::Cancel))->click();
        });
        start(5);
    }

    int asked = 0;
};

/// With no turn of the event loop, so that no write that is under way can end meanwhile.
void rename_root(Artist& artist, const std::string& name) {
    Rig rig = *artist.rig();
    rig.skeleton[0].name = name;
    artist.bench.document.commit_rig("Rename", rig);
}

} // namespace

class WindowSavingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_saved_project_reopens_whole() {
        const Scratch scratch;
        Artist artist(false);
        artist.window.saving().save_to(scratch / "fox.marrow");
        artist.settle();
        artist.select_a_joint();
        artist.press(Qt::Key_S);
        QVERIFY(artist.bench.document.is_modified());
        artist.press(Qt::Key_S, Qt::ControlModifier);
        QVERIFY(!artist.bench.document.is_modified());

        Artist next;
        next.window.opening().open({scratch.name("fox.marrow")});
        next.settle();
        QVERIFY(serialise_project(next.bench.document.project()) == serialise_project(artist.bench.document.project()));
    }

    void writing_is_broken_off_by_nothing_that_follows() {
        const Scratch scratch;
        Artist artist(false);
        artist.window.saving().save_to(scratch / "first.marrow");
        artist.window.saving().save_to(scratch / "second.marrow");
        artist.window.saving().save_to(scratch / "third.marrow");
        QVERIFY(!artist.window.close());
        QTRY_VERIFY_WITH_TIMEOUT(!artist.window.isVisible(), 60'000);
        for (const char* name : {"first.marrow", "second.marrow", "third.marrow"})
            QCOMPARE(load_project(scratch / name).examples.size(), 10);
    }

    void the_latest_state_is_written_last() {
        const Scratch scratch;
        Artist artist(false);
        const Answers answers({QMessageBox::Save, QMessageBox::Save});
        artist.window.saving().save_to(scratch / "fox.marrow", [] {});
        rename_root(artist, "older");
        artist.window.saving().save_to(scratch / "fox.marrow");
        rename_root(artist, "newer");
        artist.settle();
        QCOMPARE(load_project(scratch / "fox.marrow").rig->skeleton[0].name, "newer");
        QVERIFY(!artist.bench.document.is_modified());
    }

    void a_project_opened_between_two_saves_takes_the_file_of_neither() {
        const Scratch scratch;
        Project other;
        other.rig = std::make_shared<const Rig>(tube(2));
        save_project(other, scratch / "other.marrow");
        Artist artist(false);
        artist.window.saving().save_to(scratch / "fox.marrow");
        artist.window.opening().open({scratch.name("other.marrow")});
        artist.window.saving().save_to(scratch / "copy.marrow");
        artist.settle();
        QCOMPARE(artist.rig()->bone_count(), 2);
        QVERIFY(artist.bench.document.path() == scratch / "other.marrow" && !artist.bench.document.is_modified());
        QCOMPARE(load_project(scratch / "copy.marrow").examples.size(), 10);
    }

    void work_done_after_agreeing_to_close_is_asked_about_again() {
        Artist artist(false);
        const Answers answers({QMessageBox::Discard});
        rename_root(artist, "unwanted");
        QVERIFY(!artist.window.close());
        rename_root(artist, "wanted");
        QTRY_COMPARE_WITH_TIMEOUT(answers.asked, 2, 60'000);
        QVERIFY(artist.window.isVisible());
    }

    void work_is_offered_back_after_a_crash() {
        int bones = 0;
        QString copy;
        {
            Artist artist(false);
            artist.select_a_joint();
            artist.press(Qt::Key_S);
            bones = artist.rig()->bone_count();
            artist.window.autosave().save_now();
            const QString home = qEnvironmentVariable("XDG_DATA_HOME");
            const auto first_copy = [&] {
                return QDirIterator(home, {"*.marrow"}, QDir::Files, QDirIterator::Subdirectories).next();
            };
            QTRY_VERIFY_WITH_TIMEOUT(!first_copy().isEmpty(), 60'000);
            QVERIFY(Autosave::abandoned().isEmpty());
            // What a crash leaves: the copy, and no running window that owns it.
            copy = first_copy().chopped(7) + "0.marrow";
            QVERIFY(QFile::copy(first_copy(), copy));
        }
        Artist artist;
        artist.settle();
        artist.bench.document.reset({}); // As when the program was started with a file.
        artist.click(artist.find("notice_action"));
        QVERIFY(artist.rig() && artist.bench.document.is_modified());
        QCOMPARE(artist.rig()->bone_count(), bones);
        QFile::remove(copy);
    }
};

MARROW_TEST_CLASS(WindowSavingTest);
#include "saving_test.moc"
