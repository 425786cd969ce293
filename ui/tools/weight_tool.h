#pragma once

#include "ui/actions/weighting.h"
#include "ui/tools/select_tool.h"

namespace marrow::ui {

/// What the tools for weights share: the weights of the vertex under the mouse are shown beside it.
class WeightTool : public SelectTool {
public:
    WeightTool(Workbench& bench, Weighting& weighting) : SelectTool(bench), weighting_(weighting) {}

    /// A line for each bone of the vertex that the mouse is over; empty if there is none.
    QString hovered_weights(const Viewport& viewport) const;

    void hover(Viewport& viewport, const QPointF& pixel) override;
    void paint(const Viewport& viewport, QPainter& painter) const override;

    /// Escape selects nothing.
    bool key(const QKeyEvent& event) override;

protected:
    Weighting& weighting_;
    std::optional<QPointF> cursor_;

private:
    int hovered_ = -1;
};

} // namespace marrow::ui
