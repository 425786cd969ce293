#pragma once

#include "ui/document/workbench.h"

#include <QWidget>

class QLabel;
class QListWidget;

namespace marrow::ui {

/// Lists what is wrong with the rig, and where. A click shows the pose and the place.
class FindingsPanel : public QWidget {
public:
    explicit FindingsPanel(Workbench& bench);

private:
    void check();
    void refresh();
    void show_finding(int index);

    Workbench& bench_;
    QLabel* verdict_;
    QListWidget* list_;
    std::weak_ptr<const Rig> passed_; ///< The last in which nothing was found.
};

} // namespace marrow::ui
