#pragma once

#include <QPointF>
#include <QString>

class QKeyEvent;
class QMouseEvent;
class QPainter;

namespace marrow::ui {

class Viewport;

/// What the mouse does in a viewport. A drag that the tool does not take moves the camera.
class Tool {
public:
    virtual ~Tool() = default;

    /// One line on how to use it.
    virtual QString help() const = 0;

    /// True to take the drag that follows.
    virtual bool press(Viewport& /*viewport*/, const QMouseEvent& /*event*/) { return false; }
    virtual void drag(Viewport& /*viewport*/, const QMouseEvent& /*event*/) {}
    virtual void release(Viewport& /*viewport*/) {}

    /// Ends a drag without keeping what it did.
    virtual void abandon() {}

    /// A press and release in one place, which the tool did not take as a drag.
    virtual void click(Viewport& /*viewport*/, const QMouseEvent& /*event*/) {}

    /// True to take the key, between two drags.
    virtual bool key(const QKeyEvent& /*event*/) { return false; }

    virtual void hover(Viewport& /*viewport*/, const QPointF& /*pixel*/) {}
    virtual void paint(const Viewport& /*viewport*/, QPainter& /*painter*/) const {}
};

} // namespace marrow::ui
