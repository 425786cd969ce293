#include "ui/actions/choosing_files.h"

#include "core/io/asset.h"
#include "ui/actions/recent_files.h"
#include "ui/style/controls.h"

#include <QDropEvent>
#include <QFileDialog>
#include <QMimeData>

#include <algorithm>

namespace marrow::ui {
namespace {

QString start_folder() {
    return recent_files().isEmpty() ? QString() : QFileInfo(recent_files().at(0).value(0)).absolutePath();
}

QStringList in_natural_order(QStringList names) {
    std::ranges::sort(names, natural_less, &QString::toStdString);
    return names;
}

} // namespace

QStringList ask_for_files(QWidget* parent, const QString& title) {
    QString patterns = "*.marrow *.bvh *.vrma";
    for (const std::string& extension : mesh_extensions())
        patterns += " *" + to_qt(extension) + " *" + to_qt(extension).toUpper();
    return in_natural_order(QFileDialog::getOpenFileNames(
        parent, title, start_folder(), QObject::tr("Meshes, rigs and projects (%1);;All files (*)").arg(patterns),
        nullptr, QFileDialog::HideNameFilterDetails));
}

QStringList ask_for_folder(QWidget* parent, const QString& title) {
    const QString folder = QFileDialog::getExistingDirectory(parent, title, start_folder());
    return folder.isEmpty() ? QStringList() : QStringList{folder};
}

QStringList dropped_paths(const QDropEvent& event) {
    QStringList paths;
    for (const QUrl& url : event.mimeData()->urls()) {
        if (url.isLocalFile())
            paths.append(QDir::cleanPath(url.toLocalFile()));
    }
    return in_natural_order(std::move(paths));
}

std::vector<Path> to_paths(const QStringList& names) {
    std::vector<Path> paths(names.size());
    std::ranges::transform(names, paths.begin(), from_qt);
    return paths;
}

} // namespace marrow::ui
