#include "ui/tools/landmark_tool.h"

#include "ui/viewport/viewport.h"

#include <QMouseEvent>

namespace marrow::ui {
namespace {

/// The index of the landmark under the mouse, or -1.
int landmark_at(const Viewport& viewport, const QPointF& pixel) {
    int found = -1;
    double least = 10;
    for (const auto& [place, number] : viewport.scene().markers) {
        if (const double apart = pixel_distance(viewport.camera().to_pixel(place), pixel);
            apart < least && number > 0) {
            least = apart;
            found = number - 1;
        }
    }
    return found;
}

} // namespace

QString LandmarkTool::help() const {
    if (const auto& half = transferring_.pending(); half && half->number > count_of(transferring_.landmarks()))
        return half->side == side_ ? QString() : QObject::tr("Now click the same place here.");
    return QObject::tr("Click to place a landmark. Drag one to move it; right-click to delete it.");
}

bool LandmarkTool::press(Viewport& viewport, const QMouseEvent& event) {
    dragged_ = landmark_at(viewport, event.position());
    return dragged_ >= 0 && dragged_ < count_of(transferring_.landmarks());
}

void LandmarkTool::drag(Viewport& viewport, const QMouseEvent& event) {
    if (const std::optional<Pick> at = viewport.pick(event.position()))
        transferring_.set_pending({{side_, at->vertex, dragged_ + 1}});
}

void LandmarkTool::release(Viewport& /*viewport*/) {
    if (const auto half = transferring_.pending(); half && half->number == dragged_ + 1)
        transferring_.move_landmark(dragged_, side_, half->vertex);
}

void LandmarkTool::abandon() {
    transferring_.set_pending(std::nullopt);
}

void LandmarkTool::click(Viewport& viewport, const QMouseEvent& event) {
    if (event.button() == Qt::RightButton)
        transferring_.remove_landmark(landmark_at(viewport, event.position()));
    else if (const std::optional<Pick> at = viewport.pick(event.position()))
        transferring_.place(side_, at->vertex);
}

} // namespace marrow::ui
