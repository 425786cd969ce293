#pragma once

#include "ui/tools/weight_tool.h"

namespace marrow::ui {

struct Pick;

/// Paints the selected bone's weights, in any pose, and within the selected skin if there is any. A stroke is one step
/// of undo.
class PaintTool : public WeightTool {
public:
    using WeightTool::WeightTool;

    QString help() const override;
    bool press(Viewport& viewport, const QMouseEvent& event) override;
    void drag(Viewport& viewport, const QMouseEvent& event) override;
    void release(Viewport& viewport) override;
    void abandon() override;
    void paint(const Viewport& viewport, QPainter& painter) const override;

private:
    void dab(const Pick& at, Brush brush);
    void dab_one_side(int bone, int vertex, const Vec3& centre, const Brush& brush, bool is_twin);

    std::shared_ptr<Rig> stroke_;
    QPointF last_dab_;
};

} // namespace marrow::ui
