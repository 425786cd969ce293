#pragma once

#include "core/base/geometry.h"
#include "ui/tools/select_tool.h"

namespace marrow::ui {

/// Drags a joint in the plane of the screen. A click with Ctrl adds a bone inside the skin there.
class JointTool : public SelectTool {
public:
    using SelectTool::SelectTool;

    QString help() const override;
    bool press(Viewport& viewport, const QMouseEvent& event) override;
    void drag(Viewport& viewport, const QMouseEvent& event) override;
    void release(Viewport& viewport) override;
    void abandon() override;
    void click(Viewport& viewport, const QMouseEvent& event) override;

private:
    QPointF grip_; ///< From the joint to the mouse.
    QPointF pressed_;
    std::optional<Vec3> place_;
};

} // namespace marrow::ui
