#include "ui/panels/findings_panel.h"

#include "core/skin/check.h"
#include "core/transfer/garment.h"
#include "ui/style/controls.h"

#include <QListWidget>

namespace marrow::ui {
namespace {

bool has_place(const Warning& warning) {
    return !warning.vertices.empty() || !warning.bone_ids.empty();
}

} // namespace

FindingsPanel::FindingsPanel(Workbench& bench)
    : bench_(bench), verdict_(make_label({}, "hint")), list_(new QListWidget) {
    constexpr int tallest = 150; // Pixels: the skeleton above it needs the room.
    verdict_->setObjectName("check_verdict");
    list_->setObjectName("findings");
    list_->setWordWrap(true);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list_->setMaximumHeight(tallest);
    QVBoxLayout* column = make_column(this);
    column->addLayout(
        make_row({make_label(tr("Findings"), "heading"), nullptr,
                  make_button("check", tr("Check"), tr("Try the rig in hard poses, and list what is wrong"),
                              [this] { check(); })}));
    column->addWidget(verdict_);
    column->addWidget(list_);
    connect(list_, &QListWidget::itemClicked, this,
            [this](const QListWidgetItem* item) { show_finding(item->data(Qt::UserRole).toInt()); });
    connect(&bench.view, &ViewState::changed, this, &FindingsPanel::refresh);
    connect(&bench.document, &Document::rig_changed, this, &FindingsPanel::refresh);
    refresh();
}

void FindingsPanel::check() {
    bench_.after_solving([this] {
        const auto job = [this, rig = bench_.document.final_rig(),
                          source = bench_.document.project().transfer_source](RigObserver&) -> TaskRunner::Finish {
            const bool is_garment = source && looks_like_garment(*source, rig->mesh);
            return [this, rig, found = check_rig(*rig, is_garment ? SkinCovers::PartOfIt : SkinCovers::Body)] {
                passed_ = found.findings.empty() ? rig : nullptr;
                bench_.view.update([&](View& v) {
                    v.flagged = found.findings;
                    v.shown_flag = -1;
                });
            };
        };
        if (bench_.document.final_rig())
            bench_.solver.start(tr("Checking"), job);
    });
}

void FindingsPanel::refresh() {
    const std::shared_ptr<const Rig> rig = bench_.document.final_rig();
    const std::vector<Warning>& flagged = bench_.view->flagged;
    std::vector<int> shown = all_indices(count_of(flagged));
    std::erase_if(shown, [&](int index) { return !has_place(flagged[index]); });
    while (list_->count() > count_of(shown))
        delete list_->takeItem(list_->count() - 1);
    for (int row = 0; row < count_of(shown); ++row) {
        QListWidgetItem* item = row < list_->count() ? list_->item(row) : new QListWidgetItem(list_);
        item->setText(to_qt(describe(flagged[shown[row]])));
        item->setData(Qt::UserRole, shown[row]);
    }
    const bool has_passed = rig && passed_.lock() == rig;
    verdict_->setText(shown.empty() ? tr("Nothing was found.") : tr("Click one to see it."));
    verdict_->setHidden(shown.empty() && !has_passed);
    list_->setHidden(shown.empty());
    setHidden(!rig);
}

void FindingsPanel::show_finding(int index) {
    const std::shared_ptr<const Rig> rig = bench_.document.final_rig();
    if (!rig || index >= count_of(bench_.view->flagged))
        return;
    const std::vector<TestPose> poses = test_poses(*rig);
    const auto test = std::ranges::find(poses, bench_.view->flagged[index].pose, &TestPose::name);
    Q_EMIT bench_.playing_wanted(false);
    bench_.set_pose(tr("Show Finding"), test == poses.end() ? Pose(rig->skeleton.size()) : test->pose);
    bench_.view.update([&](View& v) {
        v.shown_flag = index;
        if (v.tool != ToolKind::Paint && test != poses.end()) // Some tools show only the bind pose.
            v.tool = ToolKind::Pose;
    });
}

} // namespace marrow::ui
