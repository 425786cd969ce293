#include "ui/panels/limbs_panel.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/animate/standing_rig.h"
#include "core/jobs/limbs.h"
#include "ui/style/controls.h"

#include <QHeaderView>
#include <QTreeWidget>
#include <utility>

namespace marrow::ui {
namespace {

/// A row stands for a limb and its twin, if it has one.
bool has_twin(const Skeleton& skeleton, const CreatureLimb& limb) {
    const Bone& first = skeleton[limb.bones[0]];
    return limb.side != Side::Centre &&
           (first.twin >= 0 || (first.role.is_known() && find_role(skeleton, first.role.mirrored()) >= 0));
}

} // namespace

LimbsPanel::LimbsPanel(Workbench& bench) : bench_(bench), list_(new QTreeWidget) {
    constexpr int tallest = 190; // Pixels: more limbs scroll.
    list_->setObjectName("limbs");
    list_->setColumnCount(2);
    list_->setHeaderHidden(true);
    list_->setRootIsDecorated(false);
    list_->setMaximumHeight(tallest);
    list_->header()->setSectionResizeMode(QHeaderView::Stretch);
    list_->setToolTip(tr("Click a limb to see it. What it is taken for decides its names and how it moves"));
    QVBoxLayout* column = make_column(this);
    column->addWidget(make_label(tr("Limbs"), "heading"));
    column->addWidget(list_);
    connect(list_, &QTreeWidget::itemClicked, this, [this](const QTreeWidgetItem* item) {
        bench_.view.set(&View::selected_id, item->data(0, Qt::UserRole).toInt());
    });
    // Queued, since a choice in the list is what changes the rig, and must outlive its own signal.
    connect(&bench.document, &Document::project_changed, this, &LimbsPanel::refresh, Qt::QueuedConnection);
    hide();
}

void LimbsPanel::refresh() {
    const std::shared_ptr<const Rig> given = bench_.document.project().rig;
    const bool is_free = given && given->body == BodyKind::Free;
    std::vector<std::pair<int, Role>> bones;
    for (const Bone& bone : is_free ? std::span(given->skeleton) : std::span<const Bone>())
        bones.emplace_back(bone.id, bone.role);
    if (std::exchange(shown_, bones) == bones)
        return;
    // A learned rig or an artist's has no roles, and moves by those that are found for it.
    const Skeleton skeleton = bones.empty() ? Skeleton() : StandingRig(*given).rig.skeleton;
    const std::optional<CreaturePlan> plan = is_creature(skeleton) ? creature_plan_of(skeleton) : std::nullopt;
    setHidden(!plan || plan->limbs.empty());
    if (!plan)
        return;
    list_->clear();
    QStringList kinds;
    for (const LimbKind kind : limb_kinds)
        kinds.append(capitalised(limb_noun(kind)));
    for (int index = 0; index < count_of(plan->limbs); ++index) {
        const CreatureLimb& limb = plan->limbs[index];
        const bool is_pair = has_twin(skeleton, limb);
        if (is_pair && limb.side == Side::Right)
            continue;
        const std::string name = limb_name(*plan, index);
        std::string label = name;
        if (is_pair)
            label = limb_plural(limb.kind) + name.substr(name.find(limb_noun(limb.kind)) + limb_noun(limb.kind).size());
        auto* item = new QTreeWidgetItem(list_, {capitalised(label)});
        item->setData(0, Qt::UserRole, skeleton[limb.bones[0]].id);
        QComboBox* choice = make_choice(to_qt("limb " + name), kinds, tr("What it is taken for"));
        choice->setCurrentIndex(static_cast<int>(limb.kind));
        connect(choice, &QComboBox::activated, this, [this, name](int kind) {
            if (bench_.may_edit())
                bench_.adopt(tr("Change Limb"),
                             {{with_limb_kind(bench_.document.project(), name, limb_kinds.at(kind))}});
        });
        list_->setItemWidget(item, 1, choice);
    }
    constexpr int fewest_rows = 4; // On show without scrolling, if there are as many.
    list_->setMinimumHeight(std::min(fewest_rows, list_->topLevelItemCount()) * list_->sizeHintForRow(0) + 4);
}

} // namespace marrow::ui
