#include "ui/viewport/overlay.h"

#include "ui/style/theme.h"

#include <QPainter>

namespace marrow::ui {
namespace {

constexpr double margin = 14;

void paint_legend(QPainter& painter, const Scene& scene, const QRectF& view) {
    const QRectF bar(view.right() - margin - 170, margin + 22, 170, 8);
    QLinearGradient gradient(bar.topLeft(), bar.topRight());
    for (int stop = 0; stop <= 4; ++stop)
        gradient.setColorAt(stop / 4.0, heat_colour(stop / 4.0));
    painter.fillRect(bar, gradient);
    painter.setPen(dim_colour);
    painter.drawText(bar.adjusted(-200, -22, 0, 0), Qt::AlignRight | Qt::AlignTop, scene.legend_title);
    painter.drawText(bar.adjusted(0, 11, 0, 22), Qt::AlignLeft, "0");
    painter.drawText(bar.adjusted(0, 11, 0, 22), Qt::AlignRight, scene.legend_top);
}

void paint_compass(QPainter& painter, const Camera& camera, const QRectF& view) {
    const QPointF centre = view.bottomRight() - QPointF(44, 44);
    const std::array colours{QColor(0xE8, 0x6A, 0x6A), QColor(0x86, 0xCC, 0x6E), QColor(0x6A, 0x9C, 0xF0)};
    for (int axis = 0; axis < 3; ++axis) {
        const QPointF arm(camera.axes()(axis, 0), -camera.axes()(axis, 1));
        painter.setPen(QPen(colours[axis], 1.6));
        painter.drawLine(centre, centre + 20 * arm);
        painter.drawText(QRectF(centre + 29 * arm - QPointF(8, 8), QSizeF(16, 16)), Qt::AlignCenter,
                         QString(QChar('X' + axis)));
    }
}

} // namespace

void paint_label(QPainter& painter, const QPointF& corner, const QString& text, bool is_leftward) {
    const QSizeF size = painter.fontMetrics().size(0, text) + QSize(10, 4);
    const QRectF plate(corner - QPointF(is_leftward ? size.width() : 0, 0), size);
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(0, 0, 0, 150));
    painter.drawRoundedRect(plate, 3, 3);
    painter.setPen(text_colour);
    painter.drawText(plate.adjusted(5, 2, 0, 0), text);
}

void paint_overlay(QPainter& painter, const Scene& scene, const Camera& camera, const QString& help) {
    const QRectF view({}, camera.size);
    for (const auto& [place, number] : scene.markers) {
        const QRectF disc(camera.to_pixel(place) - QPointF(9, 9), QSizeF(18, 18));
        painter.setPen(QPen(well_colour, 1.5));
        painter.setBrush(numbered_colour(number));
        painter.drawEllipse(disc);
        painter.drawText(disc, Qt::AlignCenter, number == 0 ? "?" : QString::number(number));
    }
    painter.setPen(text_colour);
    painter.drawText(view.adjusted(margin, margin, -margin, -margin),
                     (scene.mesh() == nullptr ? Qt::AlignCenter : Qt::AlignLeft | Qt::AlignTop) | Qt::TextWordWrap,
                     scene.caption);
    if (scene.mesh() == nullptr)
        return;
    painter.setPen(dim_colour);
    painter.drawText(view.adjusted(margin, 0, -90, -margin), Qt::AlignLeft | Qt::AlignBottom | Qt::TextWordWrap, help);
    if (!scene.legend_title.isEmpty())
        paint_legend(painter, scene, view);
    paint_compass(painter, camera, view);
}

} // namespace marrow::ui
