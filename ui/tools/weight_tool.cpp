#include "ui/tools/weight_tool.h"

#include "ui/style/controls.h"
#include "ui/viewport/overlay.h"
#include "ui/viewport/viewport.h"

#include <QKeyEvent>

namespace marrow::ui {

void WeightTool::hover(Viewport& viewport, const QPointF& pixel) {
    const std::optional<Pick> skin = viewport.glance(pixel);
    cursor_ = pixel;
    hovered_ = skin ? skin->vertex : -1;
    viewport.update();
}

QString WeightTool::hovered_weights(const Viewport& viewport) const {
    const std::shared_ptr<const Rig>& rig = viewport.scene().rig;
    if (!rig || hovered_ < 0 || hovered_ >= rig->mesh.vertex_count())
        return {};
    QStringList lines;
    for (const auto& [bone, weight] : rig->weights[hovered_])
        lines.append(QString::number(weight, 'f', 2) + "  " + to_qt(rig->skeleton[bone].name));
    return lines.join('\n');
}

void WeightTool::paint(const Viewport& viewport, QPainter& painter) const {
    if (const QString weights = hovered_weights(viewport); cursor_ && viewport.underMouse() && !weights.isEmpty())
        paint_label(painter, *cursor_ + QPointF(22, 22), weights);
}

bool WeightTool::key(const QKeyEvent& event) {
    if (event.key() == Qt::Key_Escape)
        weighting_.select({});
    return event.key() == Qt::Key_Escape;
}

} // namespace marrow::ui
