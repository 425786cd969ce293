#pragma once

#include "ui/document/workbench.h"

#include <QLockFile>
#include <QTimer>

namespace marrow::ui {

/// Keeps a copy of unsaved work where the next start will find it. A lock file beside the copy tells a running
/// window's from one that a crash left behind.
class Autosave : public QObject {
public:
    explicit Autosave(Workbench& bench);
    ~Autosave() override;

    /// Writes the copy at once, instead of a while after the change.
    void save_now();

    /// The copies that no running window owns, newest first.
    static QStringList abandoned();

    /// Makes such a copy this window's own, to be replaced or removed like any other.
    void adopt(const QString& copy);

private:
    void on_change();

    Document& document_;
    QString path_;
    QLockFile lock_;
    QTimer timer_;
    std::unique_ptr<TaskRunner> writer_ = std::make_unique<TaskRunner>();
};

} // namespace marrow::ui
