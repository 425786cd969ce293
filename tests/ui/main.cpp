#include "tests/support/check.h"
#include "ui/style/theme.h"
#include "ui/viewport/gl.h"

#include <QApplication>

int main(int argc, char** argv) {
    // Settings and autosaves of the person who runs the tests are left alone.
    const QTemporaryDir home;
    qputenv("XDG_CONFIG_HOME", home.filePath("config").toUtf8());
    qputenv("XDG_DATA_HOME", home.filePath("data").toUtf8());
    QSurfaceFormat::setDefaultFormat(marrow::ui::viewport_format());
    const QApplication application(argc, argv);
    QApplication::setOrganizationName("Marrow");
    QApplication::setApplicationName("Marrow");
    marrow::ui::apply_theme();
    return marrow::testing::run_test_class(argc, argv);
}
