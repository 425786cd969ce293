#pragma once

#include "ui/document/workbench.h"

#include <QWidget>

class QTreeWidget;

namespace marrow::ui {

/// What each limb of a creature was taken for, with a choice that changes it. Hidden for any other rig.
class LimbsPanel : public QWidget {
public:
    explicit LimbsPanel(Workbench& bench);

private:
    void refresh();

    Workbench& bench_;
    QTreeWidget* list_;
    std::vector<std::pair<int, Role>> shown_; ///< The ids and roles of the bones that the list was made from.
};

} // namespace marrow::ui
