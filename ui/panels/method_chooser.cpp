#include "ui/panels/method_chooser.h"

#include "ui/style/controls.h"

namespace marrow::ui {
namespace {

void choose_workspace(ViewState& view, Workspace workspace) {
    view.update([&](View& v) {
        if (v.workspace != workspace && (workspace == Workspace::Transfer || v.tool >= ToolKind::Landmarks))
            v.tool = workspace == Workspace::Transfer ? ToolKind::Landmarks : ToolKind::Select;
        v.workspace = workspace;
    });
}

} // namespace

MethodChooser::MethodChooser(Workbench& bench, QWidget* window) {
    const std::array<std::pair<Workspace, ActionText>, 4> methods{
        {{Workspace::Rig,
          {"rig_workspace", tr("Automatic"), tr("Rig anything, on a standard skeleton where one fits"), tr("Ctrl+0")}},
         {Workspace::Learn,
          {"learn_workspace", tr("Learn from poses"), tr("A free skeleton that follows several poses"), tr("Ctrl+1")}},
         {Workspace::Transfer,
          {"transfer_workspace", tr("Transfer a rig"), tr("Give one character's rig to another mesh"), tr("Ctrl+2")}},
         {Workspace::Predict,
          {"predict_workspace", tr("Predict from shape"), tr("A free skeleton for one mesh"), tr("Ctrl+3")}}}};
    QComboBox* choice = make_choice("method", {}, tr("Marrow chose this from what you opened"));
    for (const auto& [workspace, text] : methods) {
        const QAction* action =
            make_action(window, text, [&bench, chosen = workspace] { choose_workspace(bench.view, chosen); });
        choice->addItem(text.text, static_cast<int>(workspace));
        choice->setItemData(choice->count() - 1, action->toolTip(), Qt::ToolTipRole);
    }
    connect(choice, &QComboBox::activated, this,
            [&bench, choice] { choose_workspace(bench.view, static_cast<Workspace>(choice->currentData().toInt())); });
    const auto refresh = [&bench, choice] {
        choice->setCurrentIndex(choice->findData(static_cast<int>(bench.view->workspace)));
    };
    connect(&bench.view, &ViewState::changed, this, refresh);
    refresh();
    QHBoxLayout* row = make_row({make_label(tr("Method"), "hint"), choice});
    row->setStretch(1, 1);
    row->setContentsMargins(10, 8, 10, 0);
    setLayout(row);
}

} // namespace marrow::ui
