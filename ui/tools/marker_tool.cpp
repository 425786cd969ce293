#include "ui/tools/marker_tool.h"

#include "ui/style/controls.h"
#include "ui/style/theme.h"
#include "ui/viewport/overlay.h"
#include "ui/viewport/viewport.h"

#include <QMouseEvent>
#include <QPainter>

namespace marrow::ui {

QString MarkerTool::help() const {
    return QObject::tr("Drag a marker to its joint: it lands in the middle of the limb. With Shift, drag up or down to "
                       "move it in depth; with Ctrl it keeps its depth.");
}

std::optional<BodyMarker> MarkerTool::marker_at(const Viewport& viewport, const QPointF& pixel) const {
    double least = 14; // Pixels.
    std::optional<BodyMarker> found;
    for (const BodyMarker& marker : marking_.markers()) {
        if (const double apart = pixel_distance(viewport.camera().to_pixel(marker.place), pixel); apart < least) {
            least = apart;
            found = marker;
        }
    }
    return found;
}

bool MarkerTool::press(Viewport& viewport, const QMouseEvent& event) {
    has_moved_ = false;
    last_pixel_ = event.position();
    held_ = marker_at(viewport, last_pixel_);
    if (held_)
        grip_ = last_pixel_ - viewport.camera().to_pixel(held_->place);
    return held_.has_value();
}

void MarkerTool::drag(Viewport& viewport, const QMouseEvent& event) {
    if (!held_)
        return;
    const Camera& camera = viewport.camera();
    const QPointF step = event.position() - std::exchange(last_pixel_, event.position());
    Vec3& place = held_->place;
    if (event.modifiers().testFlag(Qt::ShiftModifier)) {
        place -= step.y() * camera.pixel_size(place) * camera.ray(camera.to_pixel(place)).direction;
        grip_ = event.position() - camera.to_pixel(place);
    } else {
        const Ray ray = camera.ray(event.position() - grip_);
        place = camera.from_pixel(event.position() - grip_, place);
        const MarkedSkin* skin = event.modifiers().testFlag(Qt::ControlModifier) ? nullptr : marking_.skin();
        const auto hit = skin != nullptr ? skin->limbs().surface().cast(ray.origin, ray.direction) : std::nullopt;
        if (hit) // The chin is on the skin, and every other marker within it.
            place = held_->name == "chin" ? hit->position
                                          : skin->limbs().middle(ray.origin, ray.direction, place).value_or(place);
    }
    has_moved_ = true;
    marking_.drag(held_);
}

void MarkerTool::release(Viewport& /*viewport*/) {
    if (const std::optional<BodyMarker> marker = std::exchange(held_, std::nullopt); marker && has_moved_)
        marking_.place(*marker);
}

void MarkerTool::abandon() {
    if (std::exchange(held_, std::nullopt))
        marking_.drag(std::nullopt);
}

void MarkerTool::hover(Viewport& viewport, const QPointF& pixel) {
    if (const std::string name = marker_at(viewport, pixel).value_or(BodyMarker()).name;
        std::exchange(hovered_, name) != name)
        viewport.update();
}

void MarkerTool::paint_depth(const Viewport& viewport, QPainter& painter, const Vec3& place) const {
    const Camera& camera = viewport.camera();
    const Vec3 away = camera.ray(camera.to_pixel(place)).direction;
    const MarkedSkin* skin = marking_.skin();
    const auto behind = skin != nullptr ? skin->limbs().surface().cast(place, away) : std::nullopt;
    const auto before = skin != nullptr ? skin->limbs().surface().cast(place, -away) : std::nullopt;
    if (!behind || !before)
        return;
    const QRectF gauge(camera.to_pixel(place) + QPointF(-4, 24), QSizeF(8, 44));
    const double depth = behind->distance / (behind->distance + before->distance);
    painter.setPen(QPen(text_colour, 1));
    painter.setBrush(QColor(0, 0, 0, 150));
    painter.drawRoundedRect(gauge, 4, 4);
    painter.setBrush(accent_colour);
    painter.drawEllipse(QPointF(gauge.center().x(), gauge.top() + depth * gauge.height()), 4, 4);
    paint_label(painter, gauge.topRight() + QPointF(5, -6), QObject::tr("far"));
    paint_label(painter, gauge.bottomRight() + QPointF(5, -12), QObject::tr("near"));
}

void MarkerTool::paint(const Viewport& viewport, QPainter& painter) const {
    const double middle = viewport.camera().to_pixel(viewport.camera().target).x();
    for (const auto& [name, place] : marking_.markers()) {
        const QPointF centre = viewport.camera().to_pixel(place);
        const bool is_main = std::ranges::count(marker_names(), name) > 0 && !marking_.has_limb_markers();
        const bool is_hot = name == (held_ ? held_->name : hovered_);
        const double radius = (is_main ? 7 : 5) + (is_hot ? 1.5 : 0);
        painter.setPen(QPen(well_colour, 1.5));
        painter.setBrush(numbered_colour(name.starts_with("left") ? 1 : name.starts_with("right") ? 2 : 3));
        painter.drawEllipse(centre, radius, radius);
        const bool is_leftward = centre.x() < middle && (name.starts_with("left") || name.starts_with("right"));
        if (is_main || is_hot)
            paint_label(painter, centre + QPointF(is_leftward ? -11 : 11, -10), to_qt(name).replace('_', ' '),
                        is_leftward);
    }
    if (held_ && has_moved_)
        paint_depth(viewport, painter, held_->place);
}

} // namespace marrow::ui
