#include "ui/application.h"

#include "ui/main_window.h"
#include "ui/style/theme.h"
#include "ui/viewport/gl.h"

#include <QApplication>
#include <QMessageBox>
#include <QThreadPool>

#include <iostream>

namespace marrow::ui {
namespace {

/// What Qt's application classes want, and keep references to.
struct Arguments {
    std::string name;
    int count = 1;
    std::array<char*, 2> values{name.data(), nullptr};
};

bool has_display() {
#if defined(Q_OS_UNIX) && !defined(Q_OS_MACOS)
    return !qEnvironmentVariableIsEmpty("DISPLAY") || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
           !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
#else
    return true;
#endif
}

} // namespace

int run_application(const std::string& program, const std::vector<std::string>& files) {
    if (!has_display()) {
        std::cerr
            << "marrow: There is no display to open the window on. The subcommands need none: see marrow --help.\n";
        return 1;
    }
    QSurfaceFormat::setDefaultFormat(viewport_format());
    Arguments arguments{program};
    const QApplication application(arguments.count, arguments.values.data());
    QApplication::setOrganizationName("Marrow");
    QApplication::setApplicationName("Marrow");
    QApplication::setDesktopFileName("marrow");
    apply_theme();
    if (!has_opengl()) {
        const QString message = QObject::tr("Marrow's window needs OpenGL 3.3, which this display does not offer. "
                                            "Update the graphics driver, or use the command line.");
        std::cerr << "marrow: " << message.toStdString() << "\n";
        if (QApplication::platformName() != "offscreen" && QApplication::platformName() != "minimal")
            QMessageBox::critical(nullptr, "Marrow", message);
        return 1;
    }
    MainWindow window;
    window.show();
    QStringList paths;
    for (const std::string& file : files)
        paths.append(QString::fromStdString(file));
    window.opening().open(paths);
    const int status = QApplication::exec();
    QThreadPool::globalInstance()->clear();
    return status;
}

std::string program_folder(const std::string& program) {
    Arguments arguments{program};
    const QCoreApplication application(arguments.count, arguments.values.data());
    return QCoreApplication::applicationDirPath().toStdString();
}

} // namespace marrow::ui
