#include "ui/tools/pose_tool.h"

#include "core/base/rotation.h"
#include "core/fit/pose/inverse_kinematics.h"
#include "ui/style/theme.h"
#include "ui/viewport/viewport.h"

#include <QMouseEvent>
#include <QPainter>

#include <algorithm>
#include <numbers>

namespace marrow::ui {
namespace {

constexpr double ring_pixels = 52;
constexpr double grab_pixels = 8;
constexpr int ring_count = 4;
constexpr int ring_points = 96;

Transform posed_frame(const Scene& scene, int bone) {
    return skinning_transforms(scene.skeleton, scene.pose)[bone] * scene.skeleton[bone].frame();
}

Vec3 ring_axis(const Viewport& viewport, int axis) {
    return axis == 3 ? Vec3(viewport.camera().axes().col(2))
                     : posed_frame(viewport.scene(), viewport.scene().selected_bone).linear().col(axis).normalized();
}

/// The bones that end a limb, each with its tip in pixels.
std::vector<std::pair<int, QPointF>> limb_ends(const Viewport& viewport) {
    const Scene& scene = viewport.scene();
    const std::vector<Transform> transforms = skinning_transforms(scene.skeleton, scene.pose);
    std::vector<bool> is_end(scene.skeleton.size(), true);
    std::vector<std::pair<int, QPointF>> ends;
    for (int index = count_of(scene.skeleton) - 1; index >= 0; --index) {
        const Bone& bone = scene.skeleton[index];
        if (bone.parent >= 0 && is_end[index] && !bone.shapes)
            ends.emplace_back(index, viewport.camera().to_pixel(transforms[index] * bone.tail()));
        if (bone.parent >= 0 && !(bone.shapes && is_end[index]))
            is_end[bone.parent] = false;
    }
    return ends;
}

/// The ring under the mouse and its nearest point, or -1.
std::pair<int, int> ring_at(const Viewport& viewport, const QPointF& pixel) {
    std::pair found{-1, 0};
    double least = grab_pixels;
    for (int axis = 0; axis < ring_count; ++axis) {
        const QPolygonF points = PoseTool::ring(viewport, axis);
        for (int k = 0; k + 1 < points.size(); ++k) {
            if (pixel_distance(points[k], pixel) < least) {
                least = pixel_distance(points[k], pixel);
                found = {axis, k};
            }
        }
    }
    return found;
}

} // namespace

QPolygonF PoseTool::ring(const Viewport& viewport, int axis) {
    QPolygonF points;
    if (viewport.scene().selected_bone < 0)
        return points;
    const Vec3 centre = posed_frame(viewport.scene(), viewport.scene().selected_bone).translation();
    const Vec3 normal = ring_axis(viewport, axis);
    const Vec3 spoke =
        (axis == 3 ? 1.3 : 1) * ring_pixels * viewport.camera().pixel_size(centre) * normal.unitOrthogonal();
    for (int k = 0; k <= ring_points; ++k)
        points << viewport.camera().to_pixel(
            centre + from_rotation_vector(2 * std::numbers::pi * k / ring_points * normal) * spoke);
    return points;
}

QString PoseTool::help() const {
    return QObject::tr(
        "Drag a diamond to pull a limb. Click a bone, then drag a ring to turn it. K keys the pose, R resets it.");
}

bool PoseTool::grab_ring(const Viewport& viewport, const QPointF& pixel) {
    const auto [axis, point] = ring_at(viewport, pixel);
    hot_ring_ = axis;
    if (axis < 0)
        return false;
    const QPolygonF points = ring(viewport, axis);
    axis_ = ring_axis(viewport, axis);
    tangent_ = points[point + 1] - points[point];
    tangent_ /= std::max(1e-9, pixel_distance(tangent_, {}));
    return true;
}

bool PoseTool::grab_limb(const Viewport& viewport, const QPointF& pixel) {
    const auto ends = limb_ends(viewport);
    const auto nearest =
        std::ranges::min_element(ends, {}, [&](const auto& end) { return pixel_distance(end.second, pixel); });
    if (nearest == ends.end() || pixel_distance(nearest->second, pixel) > grab_pixels)
        return false;
    select(viewport, nearest->first);
    return true;
}

bool PoseTool::press(Viewport& viewport, const QMouseEvent& event) {
    before_ = bench_.view->pose;
    start_ = viewport.scene().pose;
    pressed_ = event.position();
    pulls_limb_ = grab_limb(viewport, pressed_);
    return pulls_limb_ || grab_ring(viewport, pressed_);
}

void PoseTool::drag(Viewport& viewport, const QMouseEvent& event) {
    const Scene& scene = viewport.scene();
    const int bone = scene.selected_bone;
    if (bone < 0 || start_.size() != scene.skeleton.size())
        return;
    const QPointF moved = event.position() - pressed_;
    if (pulls_limb_) {
        const Vec3 tip = skinning_transforms(scene.skeleton, start_)[bone] * scene.skeleton[bone].tail();
        const Vec3 goal = viewport.camera().from_pixel(viewport.camera().to_pixel(tip) + moved, tip);
        bench_.view.set(&View::pose, reach(scene.skeleton, start_, bone, scene.skeleton[bone].tail(), goal));
    } else {
        bench_.view.set(&View::pose,
                        turn_bone(scene.skeleton, start_, bone,
                                  from_rotation_vector(QPointF::dotProduct(moved, tangent_) / ring_pixels * axis_)));
    }
}

void PoseTool::release(Viewport& /*viewport*/) {
    if (const std::optional<Pose> posed = bench_.view->pose) {
        abandon();
        bench_.set_pose(QObject::tr("Pose"), posed);
    }
}

void PoseTool::abandon() {
    bench_.view.set(&View::pose, before_);
}

void PoseTool::hover(Viewport& viewport, const QPointF& pixel) {
    if (const int axis = ring_at(viewport, pixel).first; std::exchange(hot_ring_, axis) != axis)
        viewport.update();
}

void PoseTool::paint(const Viewport& viewport, QPainter& painter) const {
    const std::array colours{QColor(0xF0, 0x6A, 0x6A), QColor(0x86, 0xDC, 0x6E), QColor(0x6A, 0xA4, 0xFF), text_colour};
    for (int axis = 0; axis < ring_count; ++axis) {
        const QPolygonF points = ring(viewport, axis);
        painter.setPen(QPen(QColor(0, 0, 0, 110), 4));
        painter.drawPolyline(points);
        painter.setPen(QPen(colours[axis], axis == hot_ring_ ? 3.6 : 1.8));
        painter.drawPolyline(points);
    }
    painter.setPen(QPen(well_colour, 1.2));
    painter.setBrush(accent_colour);
    for (const auto& [bone, tip] : limb_ends(viewport))
        painter.drawPolygon(QPolygonF({{0, -7}, {7, 0}, {0, 7}, {-7, 0}}).translated(tip));
}

} // namespace marrow::ui
