#pragma once

#include "ui/actions/weighting.h"
#include "ui/viewport/tool.h"

namespace marrow::ui {

/// Draws a chain of bones, with a click for each joint and one for the tip.
class ChainTool : public Tool {
public:
    ChainTool(Workbench& bench, Weighting& weighting) : bench_(bench), weighting_(weighting) {}

    QString help() const override;
    void click(Viewport& viewport, const QMouseEvent& event) override;
    bool key(const QKeyEvent& event) override;
    void paint(const Viewport& viewport, QPainter& painter) const override;

    /// Forgets the points so far.
    void abandon() override { chain_ = {}; }

private:
    void finish();

    Workbench& bench_;
    Weighting& weighting_;
    DrawnChain chain_;
};

} // namespace marrow::ui
