#include "tests/support/people.h"
#include "tests/ui/artist.h"

#include <QPushButton>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

class WindowFirstMinuteTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void each_sample_on_the_welcome_screen_is_rigged_and_moves_data() {
        QTest::addColumn<QString>("button");
        QTest::addColumn<QString>("motion");
        QTest::addColumn<int>("objects");
        QTest::newRow("person") << "open_person"
                                << "walk" << 7;
        QTest::newRow("dragon") << "open_dragon"
                                << "fly" << 2;
        QTest::newRow("scans") << "open_scans"
                               << "walk" << 0;
    }

    void each_sample_on_the_welcome_screen_is_rigged_and_moves() {
        QFETCH(QString, button);
        QFETCH(QString, motion);
        QFETCH(int, objects);
        Artist artist;
        VERIFY_BELOW(artist.window.minimumSizeHint().width(), 1280);
        artist.click(artist.find(button));
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.final_rig(), 600'000);
        artist.settle();
        QCOMPARE(count_of(artist.rig()->mesh.surface->parts), objects);
        artist.click(artist.find(motion));
        QTRY_VERIFY(artist.bench.view->clip == motion.toStdString() && artist.bench.view->time > 0);
    }
};

MARROW_TEST_CLASS(WindowFirstMinuteTest);
#include "first_minute_test.moc"
