#include "ui/tools/chain_tool.h"

#include "core/mesh/query/limb_middle.h"
#include "ui/style/theme.h"
#include "ui/viewport/viewport.h"

#include <QMouseEvent>
#include <QPainter>

namespace marrow::ui {
namespace {

/// Within what was clicked: the middle of a lock of hair or a tail, but on a sheet that wraps around the body.
Vec3 inside_clicked_layer(const Mesh& mesh, const PaintTopology& topology, const Pick& pick, const Ray& ray) {
    const int layer = topology.layers[topology.welded[pick.vertex]];
    std::vector<Triangle> own = mesh.triangles();
    std::erase_if(own,
                  [&](const Triangle& triangle) { return topology.layers[topology.welded[triangle[0]]] != layer; });
    if (own.empty())
        return pick.in_bind;
    const double deepest = 0.035 * diagonal(mesh.positions); // Half the thickness of a thick tail.
    const Vec3 middle =
        LimbFinder(mesh.positions, std::move(own)).middle(ray.origin, ray.direction).value_or(pick.in_bind);
    return (middle - pick.in_bind).norm() < deepest ? middle : pick.in_bind;
}

} // namespace

QString ChainTool::help() const {
    return chain_.points.empty() ? QObject::tr("Click where the hair, cape or tail is attached, and then along it.")
                                 : QObject::tr("Click on to its tip. Enter or a right-click makes the bones; Backspace "
                                               "takes a point back, and Escape all of them.");
}

void ChainTool::click(Viewport& viewport, const QMouseEvent& event) {
    constexpr double same_point = 5; // Pixels. A double click ends the chain too.
    if (event.button() == Qt::RightButton ||
        (!chain_.points.empty() &&
         pixel_distance(viewport.camera().to_pixel(chain_.points.back()), event.position()) < same_point)) {
        finish();
    } else if (const std::optional<Pick> pick = viewport.pick(event.position()); pick && bench_.may_edit()) {
        chain_.points.push_back(inside_clicked_layer(bench_.mesh(), weighting_.canvas().topology, *pick,
                                                     viewport.camera().ray(event.position())));
        chain_.vertices.push_back(pick->vertex);
    }
    viewport.update();
}

bool ChainTool::key(const QKeyEvent& event) {
    if (event.key() == Qt::Key_Return || event.key() == Qt::Key_Enter) {
        finish();
    } else if (event.key() == Qt::Key_Escape) {
        abandon();
    } else if (event.key() == Qt::Key_Backspace && !chain_.points.empty()) {
        chain_.points.pop_back();
        chain_.vertices.pop_back();
    } else {
        return false;
    }
    return true;
}

void ChainTool::finish() {
    chain_.part = bench_.view->chain_part;
    if (!chain_.points.empty())
        weighting_.draw_chain(std::exchange(chain_, {}));
}

void ChainTool::paint(const Viewport& viewport, QPainter& painter) const {
    QPolygonF line;
    for (const Vec3& point : chain_.points)
        line << viewport.camera().to_pixel(point);
    painter.setPen(QPen(accent_colour, 2.5));
    painter.drawPolyline(line);
    painter.setPen(QPen(well_colour, 1.5));
    painter.setBrush(accent_colour);
    for (const QPointF& point : line)
        painter.drawEllipse(point, 5, 5);
}

} // namespace marrow::ui
