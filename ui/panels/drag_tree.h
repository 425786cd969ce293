#pragma once

#include <QTreeWidget>

#include <functional>

namespace marrow::ui {

/// A tree that reports one row being dragged onto another, and leaves the rows alone: the document decides what
/// becomes of them.
class DragTree : public QTreeWidget {
public:
    using Drop = std::function<void(QTreeWidgetItem* dragged, QTreeWidgetItem* onto)>;

    explicit DragTree(Drop on_drop);

protected:
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    Drop on_drop_;
    QPoint pressed_;
    QPersistentModelIndex dragged_;
    QPersistentModelIndex target_;
};

} // namespace marrow::ui
