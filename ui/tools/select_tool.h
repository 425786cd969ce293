#pragma once

#include "ui/document/workbench.h"
#include "ui/viewport/tool.h"

namespace marrow::ui {

/// A click selects the bone under the mouse, or the one that leads the skin there. The other tools build on it.
class SelectTool : public Tool {
public:
    explicit SelectTool(Workbench& bench) : bench_(bench) {}

    QString help() const override;
    void click(Viewport& viewport, const QMouseEvent& event) override;

protected:
    void select(const Viewport& viewport, int bone);

    Workbench& bench_;
};

} // namespace marrow::ui
