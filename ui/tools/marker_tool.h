#pragma once

#include "ui/actions/rigging.h"
#include "ui/viewport/tool.h"

namespace marrow::ui {

/// Drags the markers that say where a body's joints are.
class MarkerTool : public Tool {
public:
    explicit MarkerTool(Rigging& rigging) : rigging_(rigging) {}

    QString help() const override;
    bool press(Viewport& viewport, const QMouseEvent& event) override;
    void drag(Viewport& viewport, const QMouseEvent& event) override;
    void release(Viewport& viewport) override;
    void abandon() override;
    void paint(const Viewport& viewport, QPainter& painter) const override;

private:
    Rigging& rigging_;
    std::optional<BodyMarker> held_;
    bool has_moved_ = false;
};

} // namespace marrow::ui
