#include "ui/tools/paint_tool.h"

#include "ui/style/theme.h"
#include "ui/viewport/viewport.h"

#include <QMouseEvent>
#include <QPainter>

namespace marrow::ui {
namespace {

double radius_in_pixels(const Brush& brush, const Camera& camera) {
    return brush.radius * camera.scene_size / camera.pixel_size(camera.target);
}

} // namespace

QString PaintTool::help() const {
    return bench_.selected_bone() < 0 ? QObject::tr("Click the bone whose weights you want to paint.")
                                      : QObject::tr("Drag on the skin to paint. Hold Ctrl to subtract, Shift to "
                                                    "smooth. Right-click picks another bone.");
}

bool PaintTool::press(Viewport& viewport, const QMouseEvent& event) {
    const int bone = bench_.selected_bone();
    if (bone < 0 || !viewport.pick(event.position()) || !bench_.may_edit())
        return false;
    if (const Bone& own = bench_.document.rig()->skeleton[bone]; own.locks.weights) {
        Q_EMIT bench_.noticed(
            {Notice::Severity::Warning,
             QObject::tr("The weights of %1 are locked. Unlock them to paint.").arg(QString::fromStdString(own.name))});
        return false;
    }
    bench_.solver.cancel();
    stroke_ = std::make_shared<Rig>(*bench_.document.rig());
    last_dab_ = {-1e6, -1e6};
    drag(viewport, event);
    return true;
}

void PaintTool::drag(Viewport& viewport, const QMouseEvent& event) {
    hover(viewport, event.position());
    Brush brush = bench_.view->brush;
    const double spacing = std::max(2.0, 0.25 * radius_in_pixels(brush, viewport.camera()));
    if (!stroke_ || pixel_distance(event.position(), last_dab_) < spacing)
        return;
    brush.radius *= viewport.camera().scene_size;
    if (event.modifiers().testFlag(Qt::ShiftModifier))
        brush.mode = Brush::Mode::Smooth;
    else if (event.modifiers().testFlag(Qt::ControlModifier))
        brush.mode = brush.mode == Brush::Mode::Subtract ? Brush::Mode::Add : Brush::Mode::Subtract;
    // A quick stroke gets dabs all along it, however few events tell of it.
    const QPointF from = last_dab_.x() < -1e5 ? event.position() : last_dab_;
    const int dabs = std::clamp(static_cast<int>(pixel_distance(event.position(), from) / spacing), 1, 40);
    for (int k = 1; k <= dabs; ++k) {
        if (const std::optional<Pick> at = viewport.pick(from + (event.position() - from) * k / dabs))
            dab(*at, brush);
    }
    last_dab_ = event.position();
    bench_.document.preview_stroke(stroke_);
}

void PaintTool::dab_one_side(int bone, int vertex, const Vec3& centre, const Brush& brush, bool is_twin) {
    const Weighting::Canvas& canvas = weighting_.canvas();
    const Rig& before = *bench_.document.final_rig();
    const View& view = *bench_.view;
    for (const int changed : paint_weights(*stroke_, canvas.topology, bone, vertex, centre, brush)) {
        const bool is_selected =
            !view.selection || has_vertex(view.selection, changed) ||
            (is_twin && canvas.twins[changed] >= 0 && has_vertex(view.selection, canvas.twins[changed]));
        if (!is_selected || has_vertex(view.hidden, changed)) {
            stroke_->weights.copy(changed, before.weights, changed);
            stroke_->painted[changed] = !before.painted.empty() && before.painted[changed];
        }
    }
}

void PaintTool::dab(const Pick& at, Brush brush) {
    const int bone = find_bone_id(stroke_->skeleton, bench_.view->selected_id);
    if (bone < 0 || stroke_->skeleton[bone].locks.weights)
        return;
    dab_one_side(bone, at.vertex, at.in_bind, brush, false);
    const std::vector<int>& twins = weighting_.canvas().twins;
    const int twin = stroke_->skeleton[bone].twin;
    const int image = twins.empty() ? -1 : twins[at.vertex];
    if (bench_.view->mirrors && image >= 0 && twin >= 0 && !stroke_->skeleton[twin].locks.weights)
        dab_one_side(twin, image, stroke_->mesh.positions.col(image), brush, true);
}

void PaintTool::release(Viewport& /*viewport*/) {
    if (stroke_)
        bench_.document.commit_rig(QObject::tr("Paint Weights"), *std::exchange(stroke_, nullptr));
}

void PaintTool::abandon() {
    stroke_.reset();
    bench_.document.preview_stroke(nullptr);
}

void PaintTool::paint(const Viewport& viewport, QPainter& painter) const {
    WeightTool::paint(viewport, painter);
    if (!cursor_ || !viewport.underMouse() || bench_.selected_bone() < 0)
        return;
    const double radius = radius_in_pixels(bench_.view->brush, viewport.camera());
    painter.setPen(QPen(text_colour, 1.3));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(*cursor_, radius, radius);
}

} // namespace marrow::ui
