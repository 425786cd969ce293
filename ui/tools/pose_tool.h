#pragma once

#include "ui/tools/select_tool.h"

#include <QPolygonF>

namespace marrow::ui {

/// Turns the selected bone by rings about its own axes, and drags the end of a limb by inverse kinematics.
class PoseTool : public SelectTool {
public:
    using SelectTool::SelectTool;

    /// The ring about the selected bone's X, Y or Z, in pixels. Ring 3 faces the camera.
    static QPolygonF ring(const Viewport& viewport, int axis);

    QString help() const override;
    bool press(Viewport& viewport, const QMouseEvent& event) override;
    void drag(Viewport& viewport, const QMouseEvent& event) override;
    void release(Viewport& viewport) override;
    void abandon() override;
    void hover(Viewport& viewport, const QPointF& pixel) override;
    void paint(const Viewport& viewport, QPainter& painter) const override;

private:
    bool grab_ring(const Viewport& viewport, const QPointF& pixel);
    bool grab_limb(const Viewport& viewport, const QPointF& pixel);

    int hot_ring_ = -1;
    bool pulls_limb_ = false;
    std::optional<Pose> before_; ///< The hand-made pose that there was, for Escape.
    Pose start_;
    QPointF pressed_;
    Vec3 axis_ = Vec3::Zero();
    QPointF tangent_; ///< The way on the screen that turns the bone forward.
};

} // namespace marrow::ui
