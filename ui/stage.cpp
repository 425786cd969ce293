#include "ui/stage.h"

#include "ui/panels/weights_panel.h"
#include "ui/style/controls.h"
#include "ui/viewport/viewport.h"

#include <QSaveFile>

#include <numbers>

namespace marrow::ui {

Stage::Stage(Workbench& bench, Transferring& transferring, const Predicting& predicting, Rigging& rigging,
             Marking& marking, Weighting& weighting)
    : bench_(bench), weighting_(weighting), scenes_(bench, transferring, predicting, rigging, marking), select_(bench),
      joints_(bench), chain_(bench, weighting), paint_(bench, weighting), skin_(bench, weighting), pose_(bench),
      source_landmarks_(transferring, &Landmark::source), target_landmarks_(transferring, &Landmark::target),
      markers_(marking), source_(new Viewport), main_(new Viewport) {
    source_->setObjectName("source_viewport");
    main_->setObjectName("viewport");
    setLayout(make_row({source_, main_}, 2));
    make_column(main_)->addWidget(new WeightsPanel(bench, weighting), 0, Qt::AlignLeft | Qt::AlignVCenter);
    for (const auto& [leader, follower] : {std::pair{source_, main_}, {main_, source_}}) {
        connect(leader, &Viewport::camera_moved, this, [this, leader = leader, follower = follower] {
            if (linked_ && source_->isVisible())
                follower->follow(*leader);
        });
    }
    const auto frame = [this] {
        source_->frame();
        main_->frame();
    };
    make_action(this, {"frame", tr("Frame"), tr("Fit the selected bone into the view, or else the character"), tr("F")},
                [this] {
                    source_->frame();
                    main_->frame_selection();
                });
    make_action(this, {"frame_all", tr("Frame All"), tr("Fit the character into the view"), tr("Shift+F")}, frame);
    constexpr double quarter = std::numbers::pi / 2;
    for (const auto& [text, yaw, pitch] : {std::tuple{ActionText{"front_view", tr("Front"), {}, tr("7")}, 0.0, 0.0},
                                           {{"side_view", tr("Side"), {}, tr("8")}, quarter, 0},
                                           {{"top_view", tr("Top"), {}, tr("9")}, 0, quarter}})
        make_action(this, text, [this, yaw = yaw, pitch = pitch] {
            (source_->underMouse() ? source_ : main_)->look_along(yaw, pitch);
        });

    connect(&bench.document, &Document::rig_changed, this, &Stage::refresh);
    connect(&bench.document, &Document::replaced, this, frame);
    connect(&bench, &Workbench::moved, this, frame);
    connect(&bench.view, &ViewState::changed, this, &Stage::refresh);
    connect(&transferring, &Transferring::changed, this, &Stage::refresh);
    connect(&rigging, &Rigging::changed, this, &Stage::refresh);
    connect(&marking, &Marking::changed, this, &Stage::refresh);
    connect(&bench.document, &Document::project_changed, this, [this] { chain_.abandon(); });
    refresh();
}

void Stage::refresh() {
    const ToolKind kind = bench_.view->tool;
    const std::array<Tool*, 8> tools{&select_, &joints_,           &chain_,  &paint_, &skin_,
                                     &pose_,   &target_landmarks_, &markers_};
    main_->set_scene(scenes_.main_scene());
    source_->set_scene(scenes_.source_scene());
    main_->set_tool(main_->scene().rig || kind >= ToolKind::Landmarks ? tools[static_cast<int>(kind)] : nullptr);
    source_->set_tool(kind == ToolKind::Landmarks ? &source_landmarks_ : nullptr);
    const bool was_hidden = source_->isHidden();
    source_->setHidden(bench_.view->workspace != Workspace::Transfer);
    if (linked_ && was_hidden && !source_->isHidden()) {
        source_->follow(*main_);
        source_->frame();
    }
    if (kind == ToolKind::Paint || kind == ToolKind::Skin || kind == ToolKind::Chain)
        weighting_.prepare();
    if (kind != ToolKind::Chain)
        chain_.abandon();
}

void Stage::link_cameras(bool linked) {
    linked_ = linked;
    if (linked)
        source_->follow(*main_);
}

bool Stage::save_screenshot(const QString& path) {
    QSaveFile file(path);
    return file.open(QIODevice::WriteOnly) && main_->grabFramebuffer().save(&file, "PNG") && file.commit();
}

} // namespace marrow::ui
