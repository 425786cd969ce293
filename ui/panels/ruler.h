#pragma once

#include "ui/document/workbench.h"

#include <QWidget>

namespace marrow::ui {

/// The keys of the clip on show along a line, with the play head. Keys that fitting lost are red.
class Ruler : public QWidget {
public:
    explicit Ruler(Workbench& bench);

    /// Where a time lies, in pixels.
    double x_of(double time) const;

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    /// A clip of one's own has room after its last key for the next.
    double span() const;

    Workbench& bench_;
};

} // namespace marrow::ui
