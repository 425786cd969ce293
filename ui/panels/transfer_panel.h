#pragma once

#include "ui/actions/opening.h"

#include <QWidget>

namespace marrow::ui {

/// The Transfer workspace's side: its source and target, its landmarks, and how sure the result is.
class TransferPanel : public QWidget {
    Q_OBJECT

public:
    TransferPanel(Workbench& bench, Transferring& transferring, Opening& opening);

Q_SIGNALS:
    void link_toggled(bool linked);
};

} // namespace marrow::ui
