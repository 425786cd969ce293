#pragma once

#include "core/mesh/symmetry/symmetry.h"
#include "ui/tools/select_tool.h"

#include <future>

namespace marrow::ui {

struct Pick;

/// Paints the selected bone's weights. A stroke is one step of undo.
class PaintTool : public SelectTool {
public:
    using SelectTool::SelectTool;

    /// Starts working out the mesh's connections and its mirror map, so that the first stroke need not wait.
    void prepare();

    QString help() const override;
    bool press(Viewport& viewport, const QMouseEvent& event) override;
    void drag(Viewport& viewport, const QMouseEvent& event) override;
    void release(Viewport& viewport) override;
    void abandon() override;
    void hover(Viewport& viewport, const QPointF& pixel) override;
    void paint(const Viewport& viewport, QPainter& painter) const override;

private:
    struct Canvas {
        PaintTopology topology;
        std::optional<Mirror> mirror;
    };

    void dab(const Pick& at, Brush brush);

    std::shared_ptr<const Rig> prepared_for_;
    std::shared_future<std::shared_ptr<const Canvas>> canvas_;
    std::shared_ptr<Rig> stroke_;
    std::optional<QPointF> cursor_;
    QPointF last_dab_;
};

} // namespace marrow::ui
