#include "ui/actions/recent_files.h"

#include <QFileInfo>
#include <QSettings>

namespace marrow::ui {

QList<QStringList> recent_files() {
    QList<QStringList> recent;
    for (const QVariant& entry : QSettings().value("recent").toList())
        recent.append(entry.toStringList());
    return recent;
}

void remember_recent(const QStringList& paths) {
    constexpr int most = 8;
    QStringList absolute;
    for (const QString& path : paths)
        absolute.append(QFileInfo(path).absoluteFilePath());
    QVariantList entries{absolute};
    for (const QStringList& entry : recent_files()) {
        if (entry != absolute && entries.size() < most)
            entries.append(entry);
    }
    QSettings().setValue("recent", entries);
}

QString recent_title(const QStringList& paths) {
    const QString first = QFileInfo(paths.value(0)).fileName();
    return paths.size() > 1 ? QObject::tr("%1 and %2 more").arg(first).arg(paths.size() - 1) : first;
}

} // namespace marrow::ui
