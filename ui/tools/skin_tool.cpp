#include "ui/tools/skin_tool.h"

#include "core/rig/skinning/skinning.h"
#include "ui/style/theme.h"
#include "ui/viewport/viewport.h"

#include <QMouseEvent>
#include <QPainter>

namespace marrow::ui {

QString SkinTool::help() const {
    return QObject::tr("Drag a lasso or click to select skin; Shift adds, Ctrl takes away. Right-click picks a bone, "
                       "and Alt-drag orbits.");
}

bool SkinTool::press(Viewport& /*viewport*/, const QMouseEvent& event) {
    using enum Weighting::Change;
    change_ = event.modifiers().testFlag(Qt::ShiftModifier)     ? Add
              : event.modifiers().testFlag(Qt::ControlModifier) ? Remove
                                                                : Replace;
    lasso_ = QPolygonF(QList{event.position()});
    return true;
}

void SkinTool::drag(Viewport& viewport, const QMouseEvent& event) {
    constexpr double spacing = 4; // Pixels. A click may wander less.
    if (pixel_distance(event.position(), lasso_.back()) > spacing)
        lasso_ << event.position();
    viewport.update();
}

std::vector<int> SkinTool::within_lasso(const Viewport& viewport) const {
    const Scene& scene = viewport.scene();
    const Points posed = skin(*scene.rig, scene.pose, scene.skinning);
    const QRectF box = lasso_.boundingRect();
    std::vector<int> vertices = all_indices(count_of(posed));
    std::erase_if(vertices, [&](int vertex) {
        const QPointF pixel = viewport.camera().to_pixel(posed.col(vertex));
        return !box.contains(pixel) || !lasso_.containsPoint(pixel, Qt::WindingFill);
    });
    return vertices;
}

void SkinTool::release(Viewport& viewport) {
    const std::optional<Pick> clicked = lasso_.size() < 3 ? viewport.pick(lasso_.front()) : std::nullopt;
    weighting_.select(clicked ? weighting_.unit_at(clicked->vertex) : within_lasso(viewport), change_);
    abandon();
}

void SkinTool::paint(const Viewport& viewport, QPainter& painter) const {
    if (lasso_.isEmpty())
        return WeightTool::paint(viewport, painter);
    painter.setPen(QPen(accent_colour, 1.4, Qt::DashLine));
    painter.setBrush(QColor(255, 255, 255, 25));
    painter.drawPolygon(lasso_, Qt::WindingFill);
}

} // namespace marrow::ui
