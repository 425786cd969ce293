#pragma once

#include "ui/document/workbench.h"
#include "ui/panels/drag_tree.h"

namespace marrow::ui {

/// The skeleton as a tree that shares the viewport's selection. Drag a bone onto its new parent; double-click to
/// rename.
class BoneTree : public DragTree {
public:
    explicit BoneTree(Workbench& bench);

    void rename_selected();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    /// Indents less where the tree is deep, so that no name is cut off.
    void fit_names();
    void rebuild();
    void follow_selection();
    int bone_of(const QTreeWidgetItem* row) const;

    Workbench& bench_;
    std::vector<QTreeWidgetItem*> rows_; ///< For each bone.
    QStringList shown_;                  ///< What the rows say, so that they are left alone while that holds.
};

} // namespace marrow::ui
