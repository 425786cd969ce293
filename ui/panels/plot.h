#pragma once

#include <QPolygonF>
#include <QWidget>

#include <optional>

namespace marrow::ui {

/// A small line of errors, on a logarithmic scale.
class Plot : public QWidget {
public:
    /// @param labelled whether to write out the error at the mark.
    explicit Plot(bool labelled) : labelled_(labelled) {}

    /// Without a range, x spans the points.
    void set_line(QPolygonF points, std::optional<std::pair<double, double>> range = {});

    /// A dot, on the line if it has no error of its own.
    void set_mark(std::optional<double> x, std::optional<double> error = {});

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    bool labelled_;
    QPolygonF points_;
    std::optional<std::pair<double, double>> range_;
    std::optional<double> mark_x_;
    std::optional<double> mark_error_;
};

} // namespace marrow::ui
