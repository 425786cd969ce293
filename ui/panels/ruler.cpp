#include "ui/panels/ruler.h"

#include "ui/style/theme.h"

#include <QMouseEvent>
#include <QPainter>

#include <algorithm>

namespace marrow::ui {
namespace {

/// In pixels.
constexpr double inset = 14;
constexpr double scale_height = 15;
constexpr double handle_width = 9;

} // namespace

Ruler::Ruler(Workbench& bench) : bench_(bench) {
    setObjectName("ruler");
    setFixedHeight(38);
    setMouseTracking(true);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    connect(&bench.view, &ViewState::changed, this, qOverload<>(&QWidget::update));
    connect(&bench.document, &Document::rig_changed, this, qOverload<>(&QWidget::update));
}

double Ruler::span() const {
    const Clip* clip = bench_.clip();
    if (clip == nullptr)
        return 1;
    const bool may_grow = clip->name != examples_clip && !clip->origin;
    return std::max(clip->uncut().back().time + (may_grow ? 1 : 0), 1 / keys_per_second);
}

std::pair<double, double> Ruler::played() const {
    const Clip* clip = bench_.clip();
    return clip == nullptr ? std::pair(0.0, 0.0)
                           : clip->settings.trim.value_or(std::pair(0.0, clip->uncut().back().time));
}

double Ruler::x_in_whole(double time) const {
    return inset + (width() - 2 * inset) * time / span();
}

double Ruler::x_of(double time) const {
    return x_in_whole(played().first + time);
}

bool Ruler::has_handles() const {
    const Clip* clip = bench_.clip();
    return clip != nullptr && clip->name != examples_clip && clip->uncut().size() > 1;
}

QPoint Ruler::handle(bool is_end) const {
    const auto [start, end] = dragged_.value_or(played());
    const double beside = 2 + handle_width / 2; // Clear of the first and the last key.
    return QPointF(is_end ? x_in_whole(end) + beside : x_in_whole(start) - beside, (scale_height + height()) / 2)
        .toPoint();
}

void Ruler::paint_scale(QPainter& painter) const {
    constexpr double least_gap = 34; // Pixels between two numbers.
    const double frame_width = x_in_whole(1 / keys_per_second) - x_in_whole(0);
    int step = 1;
    for (const int wider : {2, 4, 6, 12, 24})
        step = step * frame_width < least_gap ? wider : step;
    while (step * frame_width < least_gap)
        step *= 2;
    QFont smaller = font();
    smaller.setPointSizeF(0.8 * smaller.pointSizeF());
    painter.setFont(smaller);
    for (int frame = 0; frame <= span() * keys_per_second; frame += step) {
        const double x = x_in_whole(frame / keys_per_second);
        const bool is_second = frame > 0 && frame % static_cast<int>(keys_per_second) == 0;
        painter.setPen(is_second ? text_colour : dim_colour);
        painter.drawLine(QPointF(x, scale_height - 2), QPointF(x, scale_height + 1));
        painter.drawText(QRectF(x - least_gap, 0, 2 * least_gap, scale_height - 2), Qt::AlignCenter,
                         is_second ? tr("%1 s").arg(frame / keys_per_second) : QString::number(frame));
    }
}

void Ruler::paint_handles(QPainter& painter) const {
    const auto [start, end] = dragged_.value_or(played());
    const double top = scale_height + 2;
    painter.setBrush(QColor(255, 255, 255, 22));
    painter.drawRect(QRectF(QPointF(x_in_whole(start), top), QPointF(x_in_whole(end), height() - 2)));
    painter.setBrush(dragged_ ? accent_colour : QColor(0x6F, 0x77, 0x87));
    for (const bool is_end : {false, true})
        painter.drawRoundedRect(QRectF(handle(is_end).x() - handle_width / 2, top, handle_width, height() - 2 - top), 2,
                                2);
}

void Ruler::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(well_colour);
    painter.drawRoundedRect(rect(), 4, 4);
    const Clip* clip = bench_.clip();
    if (clip == nullptr)
        return;
    if (has_handles())
        paint_handles(painter);
    const double radius = std::clamp(0.3 * width() / count_of(clip->uncut()), 1.0, 4.0);
    for (const Key& key : clip->uncut()) {
        const double r = key.lost ? 6 : radius;
        painter.setBrush(key.lost ? danger_colour : dim_colour);
        painter.drawPolygon(QPolygonF({{0, -r}, {r, 0}, {0, r}, {-r, 0}})
                                .translated(x_in_whole(key.time), (scale_height + height()) / 2));
    }
    painter.setBrush(accent_colour);
    painter.drawRoundedRect(QRectF(std::min(x_of(bench_.view->time), x_in_whole(span())) - 1.5, 2, 3, height() - 4),
                            1.5, 1.5);
    paint_scale(painter);
}

void Ruler::mousePressEvent(QMouseEvent* event) {
    for (const bool is_end : {false, true}) {
        if (has_handles() && event->position().y() > scale_height &&
            std::abs(event->position().x() - handle(is_end).x()) <= handle_width / 2) {
            dragged_ = played();
            holds_end_ = is_end;
            return update();
        }
    }
    mouseMoveEvent(event);
}

void Ruler::mouseMoveEvent(QMouseEvent* event) {
    const double x = event->position().x();
    if (event->buttons() == Qt::NoButton && !dragged_) {
        const auto is_over = [&](bool is_end) { return std::abs(x - handle(is_end).x()) <= handle_width / 2; };
        return setCursor(has_handles() && (is_over(false) || is_over(true)) ? Qt::SizeHorCursor : Qt::ArrowCursor);
    }
    const double beside = !dragged_ ? 0 : (holds_end_ ? 1 : -1) * (2 + handle_width / 2);
    const double frame =
        std::round(span() * keys_per_second * std::clamp((x - beside - inset) / (width() - 2 * inset), 0.0, 1.0));
    const double time = frame / keys_per_second;
    if (dragged_ && bench_.clip() != nullptr) {
        const double last = bench_.clip()->uncut().back().time;
        if (holds_end_)
            dragged_->second = std::min(last, std::max(time, dragged_->first + 1 / keys_per_second));
        else
            dragged_->first = std::max(0.0, std::min(time, dragged_->second - 1 / keys_per_second));
    }
    bench_.view.update([&](View& v) {
        v.time = std::max(0.0, time - played().first);
        v.pose.reset();
    });
}

void Ruler::mouseReleaseEvent(QMouseEvent* /*event*/) {
    const std::optional<std::pair<double, double>> trim = std::exchange(dragged_, std::nullopt);
    update();
    if (!trim || *trim == played())
        return;
    const bool is_whole = *trim == std::pair(0.0, bench_.clip()->uncut().back().time);
    if (bench_.edit_clip(tr("Trim Clip"),
                         [&](ClipSettings& settings) { settings.trim = is_whole ? std::nullopt : trim; }))
        bench_.view.set(&View::time, holds_end_ ? trim->second - trim->first : 0);
}

} // namespace marrow::ui
