#pragma once

#include "ui/actions/transferring.h"
#include "ui/viewport/tool.h"

namespace marrow::ui {

/// Places, drags and deletes landmarks on one side of a transfer.
class LandmarkTool : public Tool {
public:
    LandmarkTool(Transferring& transferring, Transferring::Side side) : transferring_(transferring), side_(side) {}

    QString help() const override;
    bool press(Viewport& viewport, const QMouseEvent& event) override;
    void drag(Viewport& viewport, const QMouseEvent& event) override;
    void release(Viewport& viewport) override;
    void abandon() override;
    void click(Viewport& viewport, const QMouseEvent& event) override;

private:
    Transferring& transferring_;
    Transferring::Side side_;
    int dragged_ = -1;
};

} // namespace marrow::ui
