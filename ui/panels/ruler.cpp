#include "ui/panels/ruler.h"

#include "ui/style/theme.h"

#include <QMouseEvent>
#include <QPainter>

#include <algorithm>

namespace marrow::ui {
namespace {

constexpr double inset = 12;

} // namespace

Ruler::Ruler(Workbench& bench) : bench_(bench) {
    setObjectName("ruler");
    setFixedHeight(26);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    connect(&bench.view, &ViewState::changed, this, qOverload<>(&QWidget::update));
    connect(&bench.document, &Document::rig_changed, this, qOverload<>(&QWidget::update));
}

double Ruler::span() const {
    const Clip* clip = bench_.clip();
    return clip == nullptr
               ? 1
               : std::max(clip->keys.back().time + (clip->name == examples_clip ? 0 : 1), 1 / keys_per_second);
}

double Ruler::x_of(double time) const {
    return inset + (width() - 2 * inset) * time / span();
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
    const double radius = std::clamp(0.4 * width() / count_of(clip->keys), 1.0, 4.5);
    for (const Key& key : clip->keys) {
        const double r = key.lost ? 6 : radius;
        painter.setBrush(key.lost ? danger_colour : dim_colour);
        painter.drawPolygon(QPolygonF({{0, -r}, {r, 0}, {0, r}, {-r, 0}}).translated(x_of(key.time), height() / 2.0));
    }
    painter.setBrush(accent_colour);
    painter.drawRoundedRect(QRectF(x_of(std::min(bench_.view->time, span())) - 1.5, 2, 3, height() - 4), 1.5, 1.5);
}

void Ruler::mousePressEvent(QMouseEvent* event) {
    mouseMoveEvent(event);
}

void Ruler::mouseMoveEvent(QMouseEvent* event) {
    const double time = span() * std::clamp((event->position().x() - inset) / (width() - 2 * inset), 0.0, 1.0);
    bench_.view.update([&](View& v) {
        v.time = std::round(time * keys_per_second) / keys_per_second;
        v.pose.reset();
    });
}

} // namespace marrow::ui
