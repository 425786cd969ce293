#include "ui/document/autosave.h"

#include "ui/style/controls.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

namespace marrow::ui {
namespace {

constexpr std::chrono::seconds delay(20);

QDir folder() {
    QDir dir(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/autosave");
    dir.mkpath(".");
    return dir;
}

} // namespace

Autosave::Autosave(Workbench& bench)
    : document_(bench.document), path_(folder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".marrow")),
      lock_(path_ + ".lock") {
    lock_.tryLock();
    timer_.setSingleShot(true);
    connect(&timer_, &QTimer::timeout, this, &Autosave::save_now);
    connect(writer_.get(), &TaskRunner::failed, this, [&bench](const QString& problem) {
        Q_EMIT bench.noticed({Notice::Severity::Warning,
                              tr("No copy is being kept against a crash, so save your work. %1").arg(problem)});
    });
    connect(&document_, &Document::file_changed, this, [this] {
        if (document_.is_modified())
            return on_change();
        writer_->cancel();
        QFile::remove(path_);
    });
}

Autosave::~Autosave() {
    writer_.reset();
    QFile::remove(path_);
}

void Autosave::on_change() {
    if (!timer_.isActive())
        timer_.start(delay);
}

void Autosave::save_now() {
    if (!document_.is_modified())
        return;
    writer_->start({}, [project = document_.project(), path = from_qt(path_)](RigObserver&) {
        save_project(project, path);
        return TaskRunner::Finish();
    });
}

QStringList Autosave::abandoned() {
    QStringList copies;
    for (const QFileInfo& copy : folder().entryInfoList({"*.marrow"}, QDir::Files, QDir::Time)) {
        QLockFile lock(copy.filePath() + ".lock");
        lock.setStaleLockTime(0); // Only a dead process makes a lock stale, however old it is.
        if (lock.tryLock())
            copies.append(copy.filePath());
    }
    return copies;
}

void Autosave::adopt(const QString& copy) {
    QFile::remove(path_);
    QFile::rename(copy, path_);
}

} // namespace marrow::ui
