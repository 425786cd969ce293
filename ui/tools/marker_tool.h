#pragma once

#include "ui/actions/marking.h"
#include "ui/viewport/tool.h"

namespace marrow::ui {

/// Drags the markers that say where the joints are.
class MarkerTool : public Tool {
public:
    explicit MarkerTool(Marking& marking) : marking_(marking) {}

    QString help() const override;
    bool press(Viewport& viewport, const QMouseEvent& event) override;
    void drag(Viewport& viewport, const QMouseEvent& event) override;
    void release(Viewport& viewport) override;
    void abandon() override;
    void hover(Viewport& viewport, const QPointF& pixel) override;
    void paint(const Viewport& viewport, QPainter& painter) const override;

private:
    std::optional<BodyMarker> marker_at(const Viewport& viewport, const QPointF& pixel) const;

    /// Where the held marker lies between the skin before it and the skin behind it.
    void paint_depth(const Viewport& viewport, QPainter& painter, const Vec3& place) const;

    Marking& marking_;
    std::optional<BodyMarker> held_;
    std::string hovered_;
    QPointF grip_; ///< From the marker to the mouse.
    QPointF last_pixel_;
    bool has_moved_ = false;
};

} // namespace marrow::ui
