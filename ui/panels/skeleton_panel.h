#pragma once

#include "ui/document/workbench.h"

#include <QWidget>

namespace marrow::ui {

/// The bone tree, with the edits that act on the selected bone. Those are the widget's actions, for menus too.
class SkeletonPanel : public QWidget {
public:
    explicit SkeletonPanel(Workbench& bench);

private:
    using Edit = std::function<Rig(Rig, int bone, Sides)>;

    /// @param selects_new whether to select the bone that the edit adds.
    std::function<void()> editing(const QString& text, const Edit& edit, bool selects_new = false);

    Workbench& bench_;
};

} // namespace marrow::ui
