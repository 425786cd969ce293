#pragma once

#include "ui/document/workbench.h"

#include <QWidget>

namespace marrow::ui {

/// The clip on show along a line of frames and seconds, with its keys, the play head, and a handle at each end that
/// trims it. Keys that fitting lost are red.
class Ruler : public QWidget {
public:
    explicit Ruler(Workbench& bench);

    /// Where a time of the clip as it plays lies, in pixels.
    double x_of(double time) const;

    /// Where the handle at its start or its end is held.
    QPoint handle(bool is_end) const;

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    /// In seconds of the whole clip. One that is keyed by hand has room after its last key for the next.
    double span() const;

    /// The part of the whole that plays.
    std::pair<double, double> played() const;

    double x_in_whole(double time) const;
    bool has_handles() const;
    void paint_scale(QPainter& painter) const;
    void paint_handles(QPainter& painter) const;

    Workbench& bench_;
    std::optional<std::pair<double, double>> dragged_; ///< The trim, while a handle is held.
    bool holds_end_ = false;
};

} // namespace marrow::ui
