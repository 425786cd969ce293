#include "ui/panels/drag_tree.h"

#include "ui/style/theme.h"

#include <QApplication>
#include <QHeaderView>
#include <QMouseEvent>
#include <QPainter>

namespace marrow::ui {

DragTree::DragTree(Drop on_drop) : on_drop_(std::move(on_drop)) {
    setColumnCount(2);
    setHeaderHidden(true);
    setIndentation(11);
    header()->setStretchLastSection(false);
    header()->setMinimumSectionSize(8);
    header()->setSectionResizeMode(0, QHeaderView::Stretch);
    header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
}

void DragTree::mousePressEvent(QMouseEvent* event) {
    pressed_ = event->position().toPoint();
    QTreeWidget::mousePressEvent(event);
    dragged_ = event->button() == Qt::LeftButton ? indexAt(pressed_).siblingAtColumn(0) : QModelIndex();
}

void DragTree::mouseMoveEvent(QMouseEvent* event) {
    const QPoint at = event->position().toPoint();
    if (!dragged_.isValid() || (at - pressed_).manhattanLength() < QApplication::startDragDistance())
        return;
    target_ = indexAt(at).siblingAtColumn(0);
    if (target_.isValid())
        scrollTo(at.y() < height() / 2 ? indexAbove(target_) : indexBelow(target_));
    viewport()->setCursor(Qt::DragMoveCursor);
    viewport()->update();
}

void DragTree::mouseReleaseEvent(QMouseEvent* event) {
    QTreeWidgetItem* dragged = itemFromIndex(std::exchange(dragged_, QModelIndex()));
    QTreeWidgetItem* onto = itemFromIndex(std::exchange(target_, QModelIndex()));
    viewport()->unsetCursor();
    viewport()->update();
    if (dragged != nullptr && onto != nullptr && dragged != onto)
        on_drop_(dragged, onto);
    else
        QTreeWidget::mouseReleaseEvent(event);
}

void DragTree::paintEvent(QPaintEvent* event) {
    QTreeWidget::paintEvent(event);
    if (target_.isValid() && target_ != dragged_) {
        QPainter painter(viewport());
        painter.setPen(accent_colour);
        painter.drawRect(
            QRect(0, visualRect(target_).top(), viewport()->width() - 1, visualRect(target_).height() - 1));
    }
}

} // namespace marrow::ui
