#include "core/animate/gaits.h"
#include "core/io/export.h"
#include "core/io/motion/bvh.h"
#include "core/jobs/animating.h"
#include "tests/support/people.h"
#include "tests/ui/artist.h"
#include "ui/panels/ruler.h"

#include <QAction>
#include <QDoubleSpinBox>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSettings>
#include <QTimer>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

double travel(const Artist& artist) {
    const std::vector<Key>& keys = artist.bench.clip()->keys;
    return (keys.back().pose[0].translation - keys.front().pose[0].translation).norm();
}

/// Runs `action` in the dialog that the button opens.
void in_dialog(Artist& artist, const QString& button, const std::function<void()>& action) {
    QTimer::singleShot(100, action);
    artist.click(artist.find(button));
}

/// A lossless WebP image of one red pixel, as RFC 9649 lays it out: five prefix codes of one symbol each.
std::string red_webp() {
    std::string bits;
    const auto put = [&](unsigned value, int count) {
        for (int bit = 0; bit < count; ++bit)
            bits.push_back(static_cast<char>((value >> bit) & 1U));
    };
    put(0x2F, 8);
    put(0, 28); // Its size less one,
    put(0, 4);  // its alpha hint and its version.
    put(0, 3);  // No transform, no colour cache, no meta codes.
    for (const unsigned symbol : {0U, 255U, 0U, 255U, 0U}) {
        put(0b101, 3);
        put(symbol, 8);
    }
    std::string data(14, 0);
    for (std::size_t bit = 0; bit < bits.size(); ++bit)
        data[bit / 8] = static_cast<char>(data[bit / 8] | bits[bit] << (bit % 8));
    return std::string("RIFF\x1a\0\0\0WEBPVP8L\x0e\0\0\0", 20) + data;
}

} // namespace

class WindowClipsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_clips_settings_are_its_own_and_can_be_changed() {
        Artist artist(outfitted_project());
        artist.click(artist.find("run"));
        artist.click(artist.find("walk"));
        artist.press(Qt::Key_Space);
        QVERIFY(artist.find<QPushButton>("loop_clip")->isChecked() && travel(artist) < 0.01);
        artist.click(artist.find("clip_in_place"));
        VERIFY_BELOW(0.5, travel(artist));
        artist.choose("clip_root_motion", "With root motion");
        artist.click(artist.find("loop_clip"));
        QVERIFY(artist.bench.clip()->settings == (ClipSettings{.loops = false, .root_motion = true}));
        QVERIFY(artist.rig()->find_clip("run")->settings == ClipSettings{.in_place = true});
        artist.press(Qt::Key_Space);
        QTRY_COMPARE(artist.bench.view->time, artist.bench.clip()->keys.back().time);

        auto* ruler = static_cast<Ruler*>(artist.find("ruler"));
        const double seconds = artist.bench.clip()->keys.back().time;
        const QPoint end = ruler->handle(true);
        artist.drag(ruler, end, end - QPoint(qRound(ruler->x_of(seconds) - ruler->x_of(0.5)), 0));
        QCOMPARE(artist.bench.clip()->keys.back().time, 0.5);
        QCOMPARE(artist.find<QLabel>("clock")->text(), "Frame 12\n0.50 s");
        artist.drag(ruler, ruler->handle(true), end + QPoint(5, 0));
        QCOMPARE(artist.bench.clip()->keys.back().time, seconds);
        in_dialog(artist, "trim_clip", [&] {
            auto* from = artist.find<QDoubleSpinBox>("trim_from");
            from->setValue(0.25);
            QTest::keyClick(from, Qt::Key_Return);
        });
        VERIFY_BELOW(std::abs(artist.bench.clip()->keys.back().time - seconds + 0.25), 1e-3);
    }

    void a_bone_map_scrolls_and_survives_saving() {
        const Scratch scratch;
        const MotionSource wave = human_motion("wave");
        write_file(scratch / "hello.bvh", bvh_text(wave.skeleton, wave.clips[0]));
        Artist artist(outfitted_project());
        artist.window.opening().open({scratch.name("hello.bvh")});
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.view->clip == "hello", 60'000);
        bool is_scrolled = false;
        in_dialog(artist, "bone_map", [&] {
            auto* head = artist.find<QComboBox>("map_head");
            const int before = head->currentIndex();
            QWheelEvent wheel(QPointF(4, 4), head->mapToGlobal(QPointF(4, 4)), {}, {0, -120}, Qt::NoButton, {},
                              Qt::NoScrollPhase, false);
            QCoreApplication::sendEvent(head, &wheel);
            is_scrolled = !wheel.isAccepted() && head->currentIndex() == before; // So it goes on to the list.
            artist.find<QComboBox>("map_hand.R")->setCurrentText("hand.L");
            QTest::keyClick(head->window(), Qt::Key_Return);
        });
        QVERIFY(is_scrolled);
        save_project(artist.bench.document.project(), scratch / "work.marrow");
        Artist later(load_project(scratch / "work.marrow"));
        later.bench.show_key("hello", 0);
        QString shown;
        in_dialog(later, "bone_map", [&] {
            shown = later.find<QComboBox>("map_hand.R")->currentText();
            QTest::mouseClick(later.find("cancel_map"), Qt::LeftButton);
        });
        QCOMPARE(shown, "hand.L");
    }

    void our_own_animated_file_reopens_as_a_rig() {
        const Scratch scratch;
        export_rig(*animate_project(outfitted_project(), std::array{MotionChoice("walk")}).project.rig,
                   scratch / "hero.fbx");
        Artist artist;
        artist.window.opening().open({scratch.name("hero.fbx")});
        artist.settle();
        QCOMPARE(artist.bench.document.project().examples.size(), 1);
        QVERIFY(artist.bench.view->workspace == Workspace::Rig && artist.rig()->find_clip("walk") != nullptr);
        artist.window.findChild<QAction*>("clips_as_examples")->trigger();
        QCOMPARE(artist.bench.document.project().examples.size(), count_of(artist.rig()->clips[0].keys));
    }

    void a_banner_moves_nothing_and_f_frames_the_bone() {
        Artist artist(outfitted_project());
        const auto place = [&] { return QRect(artist.viewport()->mapToGlobal(QPoint()), artist.viewport()->size()); };
        const QRect before = place();
        artist.bench.warn_of_files({std::string(300, 'a').replace(100, 1, " ").replace(200, 1, " ")});
        artist.settle();
        QVERIFY(artist.find("banner")->height() > 20 && place() == before);

        const Bone hand = artist.bone(BodyPart::Hand, Side::Right);
        artist.bench.view.set(&View::selected_id, hand.id);
        artist.press(Qt::Key_F);
        VERIFY_BELOW(
            pixel_distance(artist.pixel_of((hand.joint + hand.tail()) / 2), artist.viewport()->rect().center()), 3);
        VERIFY_BELOW(before.height() / 3.0, pixel_distance(artist.pixel_of(hand.joint), artist.pixel_of(hand.tail())));
    }

    void export_remembers_its_folder() {
        const Scratch scratch;
        Artist artist(outfitted_project());
        QString offered;
        for (const char* name : {"first.glb", "second.glb"}) {
            in_dialog(artist, "export", [&] {
                offered = artist.find<QLineEdit>("export_path")->text();
                artist.find<QLineEdit>("export_path")->setText(scratch.name(name));
                QTest::mouseClick(artist.find("confirm_export"), Qt::LeftButton);
            });
        }
        QVERIFY(offered.startsWith(scratch.name("")));
    }

    void a_new_avatar_is_not_exported_until_it_has_an_author() {
        const Scratch scratch;
        Artist artist(outfitted_project());
        bool waited = false;
        in_dialog(artist, "export", [&] {
            artist.find<QComboBox>("preset")->setCurrentText("VRM");
            artist.find<QLineEdit>("export_path")->setText(scratch.name("a.vrm"));
            artist.find<QLineEdit>("author")->clear();
            QTest::mouseClick(artist.find("confirm_export"), Qt::LeftButton);
            waited = artist.find<QLabel>("losses")->text().contains("no author");
            QTest::keyClicks(artist.find("author"), "Ada");
            artist.find<QAbstractButton>("allow_wearing")->click();
            QTest::mouseClick(artist.find("confirm_export"), Qt::LeftButton);
        });
        QSettings().remove("export_preset");
        QVERIFY(waited);
        VERIFY_MENTIONS(read_file(scratch / "a.vrm").substr(20).c_str(),
                        R"("authors":["Ada"],"avatarPermission":"everyone")");
    }

    void a_webp_texture_shows_and_a_broken_one_is_named() {
        const Scratch scratch;
        for (const bool is_whole : {true, false}) {
            Project project;
            Rig rig = dressed_tube();
            auto surface = std::make_shared<Surface>(*rig.mesh.surface);
            surface->colours.clear();
            for (Material& material : surface->materials) {
                material.colour = Colour::Ones();
                material.texture(TextureSlot::BaseColour) = {"webp", is_whole ? red_webp() : std::string("RIFF"),
                                                             "coat"};
            }
            rig.mesh.surface = surface;
            project.rig = std::make_shared<const Rig>(rig);
            project.examples = ExampleSet(rig.mesh);
            save_project(project, scratch / "tube.marrow");
            Artist artist;
            artist.window.opening().open({scratch.name("tube.marrow")});
            artist.settle();
            artist.press(Qt::Key_H);
            const QColor seen = artist.viewport()->grabFramebuffer().pixelColor(artist.viewport()->rect().center());
            QCOMPARE(seen.red() > 2 * seen.green(), is_whole);
            QCOMPARE(artist.window.findChild<QLabel*>("notice")->text().contains("coat.webp"), !is_whole);
        }
    }
};

MARROW_TEST_CLASS(WindowClipsTest);
#include "clips_test.moc"
