#include "ui/panels/rescue_dialog.h"

#include "core/base/error.h"
#include "core/transfer/transfer.h"
#include "ui/style/controls.h"
#include "ui/viewport/viewport.h"

#include <QMouseEvent>

namespace marrow::ui {

RescueDialog::RescueDialog(const Mesh& model, const RawScan& scan, QWidget* parent)
    : QDialog(parent), landmarks_(scan.landmarks),
      confirm_(make_button(
          "confirm_rescue", tr("Register"), {}, [this] { accept(); }, true)) {
    setWindowTitle(tr("Landmarks for a Scan"));
    resize(980, 620);
    for (const bool is_scan : {false, true}) {
        Pane& pane = panes_[is_scan ? 1 : 0];
        pane.dialog = this;
        pane.side = is_scan ? &Landmark::target : &Landmark::source;
        pane.mesh = is_scan ? scan.mesh : std::make_shared<const Mesh>(model);
        pane.caption = is_scan ? to_qt(to_path(scan.name).filename()) : tr("Template");
        pane.view = new Viewport;
        pane.view->setObjectName(is_scan ? "rescue_scan" : "rescue_template");
        pane.view->set_tool(&pane);
    }
    QVBoxLayout* column = make_column(this);
    column->addLayout(make_row({panes_[0].view, panes_[1].view}, 2), 1);
    QHBoxLayout* bottom = make_row(
        {make_label(tr("Click the same place on both, at least three times. Hands, feet and head do best."), "hint"),
         make_button("cancel_rescue", tr("Cancel"), {}, [this] { reject(); }), confirm_});
    bottom->setStretch(0, 1);
    column->addLayout(bottom);
    refresh();
    for (const Pane& pane : panes_)
        pane.view->frame();
}

RescueDialog::~RescueDialog() {
    for (const Pane& pane : panes_) // They refer to their tools, so they must go first.
        delete pane.view;
}

QString RescueDialog::Pane::help() const {
    return QObject::tr("Right-click takes the last pair back.");
}

void RescueDialog::Pane::click(Viewport& viewport, const QMouseEvent& event) {
    auto& [model, scan] = dialog->panes_;
    if (event.button() == Qt::RightButton && !std::exchange(waiting, std::nullopt) && !dialog->landmarks_.empty())
        dialog->landmarks_.pop_back();
    if (const std::optional<Pick> at = viewport.pick(event.position()); at && event.button() == Qt::LeftButton)
        waiting = at->vertex;
    if (model.waiting && scan.waiting) {
        dialog->landmarks_.push_back({*model.waiting, *scan.waiting});
        model.waiting = scan.waiting = std::nullopt;
    }
    dialog->refresh();
}

void RescueDialog::refresh() {
    for (const Pane& pane : panes_) {
        Scene scene{.example = pane.mesh, .caption = pane.caption};
        for (const Landmark& pair : landmarks_)
            scene.markers.push_back({pane.mesh->positions.col(pair.*pane.side), count_of(scene.markers) + 1});
        if (pane.waiting)
            scene.markers.push_back({pane.mesh->positions.col(*pane.waiting), count_of(scene.markers) + 1});
        pane.view->set_scene(std::move(scene));
    }
    confirm_->setEnabled(count_of(landmarks_) >= fewest_landmarks);
}

} // namespace marrow::ui
