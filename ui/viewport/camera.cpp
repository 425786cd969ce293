#include "ui/viewport/camera.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace marrow::ui {
namespace {

/// The tangent of half the vertical field of view: a long lens, which flatters a character.
constexpr double lens = 0.25;

} // namespace

void Camera::orbit(const QPointF& drag) {
    constexpr double radians_per_pixel = 0.008;
    yaw -= radians_per_pixel * drag.x();
    pitch = std::clamp(pitch + radians_per_pixel * drag.y(), -std::numbers::pi / 2, std::numbers::pi / 2);
    is_orthographic = false;
}

void Camera::pan(const QPointF& drag) {
    target += pixel_size(target) * (axes() * Vec3(-drag.x(), drag.y(), 0));
}

void Camera::zoom(double steps, const QPointF& pixel) {
    const double nearer = std::clamp(distance * std::pow(0.86, steps), 0.02 * scene_size, 50 * scene_size);
    target += (1 - nearer / distance) * (from_pixel(pixel, target) - target);
    distance = nearer;
}

void Camera::frame(const Box& box) {
    if (box.isEmpty())
        return;
    target = box.center();
    scene_size = std::max(box.diagonal().norm(), 1e-12);
    distance = 0.1 * scene_size;
    for (int corner = 0; corner < 8; ++corner) {
        const Vec3 seen = axes().transpose() * (box.corner(static_cast<Box::CornerType>(corner)) - target);
        distance =
            std::max(distance,
                     0.6 * seen.z() +
                         1.12 * std::max(std::abs(seen.y()), std::abs(seen.x()) * size.height() / size.width()) / lens);
    }
}

Mat3 Camera::axes() const {
    return Mat3(Eigen::AngleAxisd(yaw, Vec3::UnitY()) * Eigen::AngleAxisd(-pitch, Vec3::UnitX()));
}

Transform Camera::to_view() const {
    Transform view(Mat3(axes().transpose()));
    view.translation() = Vec3(0, 0, -distance) - view.linear() * target;
    return view;
}

Eigen::Matrix4d Camera::projection() const {
    const double back = distance + 6 * scene_size;
    const double front = is_orthographic ? distance - 6 * scene_size : 0.03 * distance;
    const double scale = 1 / (is_orthographic ? lens * distance : lens);
    Eigen::Matrix4d m = Eigen::Matrix4d::Zero();
    m(0, 0) = scale * size.height() / size.width();
    m(1, 1) = scale;
    if (is_orthographic)
        m.bottomRightCorner<2, 2>() << -2 / (back - front), -(back + front) / (back - front), 0, 1;
    else
        m.bottomRightCorner<2, 2>() << -(back + front) / (back - front), -2 * back * front / (back - front), -1, 0;
    return m;
}

double Camera::pixel_size(const Vec3& point) const {
    return 2 * lens * (is_orthographic ? distance : std::max(-(to_view() * point).z(), 1e-3 * distance)) /
           size.height();
}

QPointF Camera::to_pixel(const Vec3& point) const {
    const Vec3 seen = to_view() * point / pixel_size(point);
    return {size.width() / 2 + seen.x(), size.height() / 2 - seen.y()};
}

Vec3 Camera::from_pixel(const QPointF& pixel, const Vec3& like) const {
    const QPointF apart = pixel - to_pixel(like);
    return like + pixel_size(like) * (axes() * Vec3(apart.x(), -apart.y(), 0));
}

Ray Camera::ray(const QPointF& pixel) const {
    const Vec3 through = from_pixel(pixel, target);
    const Vec3 origin =
        is_orthographic ? Vec3(through + 6 * scene_size * axes().col(2)) : Vec3(target + distance * axes().col(2));
    return {origin, (through - origin).normalized()};
}

} // namespace marrow::ui
