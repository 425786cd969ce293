#include "ui/panels/plot.h"

#include "ui/style/controls.h"
#include "ui/style/theme.h"

#include <QPainter>

#include <algorithm>
#include <cmath>

namespace marrow::ui {

void Plot::set_line(QPolygonF points, std::optional<std::pair<double, double>> range) {
    points_ = std::move(points);
    range_ = range;
    update();
}

void Plot::set_mark(std::optional<double> x, std::optional<double> error) {
    mark_x_ = x;
    mark_error_ = error;
    update();
}

void Plot::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(well_colour);
    painter.drawRoundedRect(rect(), 4, 4);
    if (points_.size() < 2)
        return;
    const QRectF extent = points_.boundingRect();
    const std::pair<double, double> range = range_.value_or(std::pair(extent.left(), extent.right()));
    const double low = std::max(1e-3, std::min(extent.top(), mark_error_.value_or(extent.top())));
    const double high = std::max(extent.bottom(), 1.01 * low);
    const QRectF area = QRectF(rect()).adjusted(7, 6, -7, -6);
    const auto place = [&](const QPointF& p) {
        return QPointF(area.left() + area.width() * (p.x() - range.first) / (range.second - range.first),
                       area.bottom() -
                           area.height() * std::log(std::clamp(p.y(), low, high) / low) / std::log(high / low));
    };
    QPolygonF line;
    std::ranges::transform(points_, std::back_inserter(line), place);
    painter.setBrush(QColor(255, 255, 255, 12));
    painter.drawPolygon(QPolygonF(line) << QPointF(line.back().x(), height()) << QPointF(line.front().x(), height()));
    painter.setPen(QPen(dim_colour, 1.5));
    painter.drawPolyline(line);
    if (!mark_x_)
        return;
    const QPointF nearest = std::ranges::min(points_, {}, [&](const QPointF& p) { return std::abs(p.x() - *mark_x_); });
    const double error = mark_error_.value_or(nearest.y());
    if (labelled_)
        painter.drawText(area, Qt::AlignRight | Qt::AlignTop,
                         (mark_error_ ? tr("error %1") : tr("about %1")).arg(percent_text(error)));
    painter.setPen(Qt::NoPen);
    painter.setBrush(accent_colour);
    painter.drawEllipse(place({*mark_x_, error}), 3.5, 3.5);
}

} // namespace marrow::ui
