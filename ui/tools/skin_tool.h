#pragma once

#include "ui/tools/weight_tool.h"

#include <QPolygonF>

namespace marrow::ui {

/// Selects skin: all that lies within a lasso, front and back; or by a click a piece, an object or a bone's.
class SkinTool : public WeightTool {
public:
    using WeightTool::WeightTool;

    QString help() const override;
    bool press(Viewport& viewport, const QMouseEvent& event) override;
    void drag(Viewport& viewport, const QMouseEvent& event) override;
    void release(Viewport& viewport) override;
    void abandon() override { lasso_.clear(); }
    void paint(const Viewport& viewport, QPainter& painter) const override;

private:
    std::vector<int> within_lasso(const Viewport& viewport) const;

    QPolygonF lasso_;
    Weighting::Change change_ = Weighting::Change::Replace;
};

} // namespace marrow::ui
