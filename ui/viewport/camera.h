#pragma once

#include "core/base/geometry.h"

#include <QPointF>
#include <QSizeF>

namespace marrow::ui {

struct Ray {
    Vec3 origin;
    Vec3 direction;
};

/// A turntable camera. Pixels are the widget's, with y down.
struct Camera {
    Vec3 target = Vec3::Zero();
    double distance = 3;
    double yaw = 0.9;
    double pitch = 0.22;
    bool is_orthographic = false;
    double scene_size = 1;
    QSizeF size{1, 1};

    void orbit(const QPointF& drag);
    void pan(const QPointF& drag);

    /// Positive steps move in, toward what is under `pixel`.
    void zoom(double steps, const QPointF& pixel);

    /// Fits the box into the view, from where the camera is looking.
    void frame(const Box& box);

    /// Columns: right, up, and toward the eye.
    Mat3 axes() const;

    Transform to_view() const;
    Eigen::Matrix4d projection() const;

    QPointF to_pixel(const Vec3& point) const;
    Ray ray(const QPointF& pixel) const;

    /// The point under `pixel` that is as deep as `like`.
    Vec3 from_pixel(const QPointF& pixel, const Vec3& like) const;

    /// The length of one pixel at the depth of `point`.
    double pixel_size(const Vec3& point) const;
};

} // namespace marrow::ui
