#pragma once

#include "core/io/files.h"

#include <QStringList>

class QDropEvent;
class QWidget;

/// The ways in which the artist names files. Each list is in natural order, and empty if a dialog was declined.
namespace marrow::ui {

QStringList ask_for_files(QWidget* parent, const QString& title);
QStringList ask_for_folder(QWidget* parent, const QString& title);

/// The local files and folders of a drop.
QStringList dropped_paths(const QDropEvent& event);

std::vector<Path> to_paths(const QStringList& names);

} // namespace marrow::ui
