#include "ui/tools/marker_tool.h"

#include "core/mesh/query/inside.h"
#include "ui/style/controls.h"
#include "ui/style/theme.h"
#include "ui/viewport/viewport.h"

#include <QMouseEvent>
#include <QPainter>

namespace marrow::ui {

QString MarkerTool::help() const {
    return QObject::tr("Drag a marker to where that joint is, and the rig follows.");
}

bool MarkerTool::press(Viewport& viewport, const QMouseEvent& event) {
    double least = 14; // Pixels.
    has_moved_ = false;
    held_.reset();
    for (const BodyMarker& marker : rigging_.markers()) {
        if (const double apart = pixel_distance(viewport.camera().to_pixel(marker.place), event.position());
            apart < least) {
            least = apart;
            held_ = marker;
        }
    }
    return held_.has_value();
}

void MarkerTool::drag(Viewport& viewport, const QMouseEvent& event) {
    if (!held_)
        return;
    const std::optional<Pick> skin = viewport.pick(event.position());
    const bool is_on_skin = held_->name == "chin";
    held_->place = !skin        ? viewport.camera().from_pixel(event.position(), held_->place)
                   : is_on_skin ? skin->position
                                : middle_behind(*viewport.scene().mesh(), skin->position,
                                                viewport.camera().ray(event.position()).direction);
    has_moved_ = true;
    rigging_.drag_marker(held_);
}

void MarkerTool::release(Viewport& /*viewport*/) {
    if (held_ && has_moved_)
        rigging_.place_marker(*held_);
    abandon();
}

void MarkerTool::abandon() {
    if (std::exchange(held_, std::nullopt))
        rigging_.drag_marker(std::nullopt);
}

void MarkerTool::paint(const Viewport& viewport, QPainter& painter) const {
    for (const auto& [name, place] : rigging_.markers()) {
        const QPointF centre = viewport.camera().to_pixel(place);
        painter.setPen(QPen(well_colour, 1.5));
        painter.setBrush(numbered_colour(name.starts_with("left") ? 1 : name.starts_with("right") ? 2 : 3));
        painter.drawEllipse(centre, 7, 7);
        const QString label = to_qt(name).replace('_', ' ');
        const int width = painter.fontMetrics().horizontalAdvance(label) + 8;
        const QRectF box(centre + QPointF(name.starts_with("right") ? -10 - width : 10, -9), QSizeF(width, 18));
        painter.fillRect(box, QColor(0, 0, 0, 130));
        painter.setPen(text_colour);
        painter.drawText(box, Qt::AlignCenter, label);
    }
}

} // namespace marrow::ui
