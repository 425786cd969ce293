#pragma once

#include <QStringList>

namespace marrow::ui {

/// The projects, folders and files that were opened or saved, newest first. Each is a list of paths.
QList<QStringList> recent_files();
void remember_recent(const QStringList& paths);

/// A short name for an entry of `recent_files`.
QString recent_title(const QStringList& paths);

} // namespace marrow::ui
