#include "core/io/load/load_asset.h"
#include "tests/support/people.h"
#include "tests/ui/artist.h"

#include <QLabel>
#include <QLineEdit>
#include <QSpinBox>
#include <QTimer>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

class WindowLighteningTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void the_export_is_what_the_comparison_showed() {
        const Scratch scratch;
        Artist artist(outfitted_project());
        int shown = 0;
        const auto choose = [&] {
            artist.find<QSpinBox>("triangles")->setValue(1500);
            artist.find<QComboBox>("bake_pixels")->setCurrentIndex(1);
            const Viewport* after = artist.find<Viewport>("light_view");
            if (QTest::qWaitFor([&] { return !after->scene().mesh()->tangents.empty(); }, 120'000) &&
                artist.find<QLabel>("light_count")
                    ->text()
                    .contains(QLocale().toString(count_of(after->scene().mesh()->triangles()))))
                shown = count_of(after->scene().mesh()->triangles());
            QTest::mouseClick(artist.find("confirm_lightening"), Qt::LeftButton);
        };
        QTimer::singleShot(100, [&] {
            QTimer::singleShot(100, choose);
            QTest::mouseClick(artist.find("lighten"), Qt::LeftButton);
            artist.find<QLineEdit>("export_path")->setText(scratch.name("light.glb"));
            QTest::mouseClick(artist.find("confirm_export"), Qt::LeftButton);
        });
        artist.click(artist.find("export"));
        QVERIFY(shown > 1400 && shown <= 1500);
        Warnings warnings;
        const Mesh read = load_rig(scratch / "light.glb", {}, warnings).mesh;
        QCOMPARE(count_of(read.triangles()), shown);
        QVERIFY(!read.surface->materials.at(0).texture(TextureSlot::Normal).empty());
        QCOMPARE(artist.rig(), outfitted_project().rig);
    }
};

MARROW_TEST_CLASS(WindowLighteningTest);
#include "lightening_window_test.moc"
