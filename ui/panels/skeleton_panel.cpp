#include "ui/panels/skeleton_panel.h"

#include "core/anatomy/root.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/mesh/query/inside.h"
#include "ui/panels/bone_tree.h"
#include "ui/style/controls.h"

#include <QAction>
#include <QCheckBox>

namespace marrow::ui {
namespace {

/// A child most of the way along the bone, inside the skin.
Rig add_child(Rig rig, int bone, Sides sides) {
    const Vec3 joint = moved_inside(0.3 * rig.skeleton[bone].joint + 0.7 * rig.skeleton[bone].tail(), rig.mesh);
    return add_bone(std::move(rig), bone, joint, sides);
}

} // namespace

std::function<void()> SkeletonPanel::editing(const QString& text, const Edit& edit, bool selects_new) {
    return [=, this] {
        const int bone = bench_.selected_bone();
        if (bone < 0)
            return;
        const int new_id = unused_id(bench_.document.rig()->skeleton);
        if (bench_.edit_skeleton(text, [&](Rig rig) { return edit(std::move(rig), bone, bench_.sides()); }) &&
            selects_new)
            bench_.view.set(&View::selected_id, new_id);
    };
}

SkeletonPanel::SkeletonPanel(Workbench& bench) : bench_(bench) {
    auto* tree = new BoneTree(bench);
    const QList<QAction*> edits{
        make_action(this, {"add_bone", tr("Add Bone"), tr("Add a child to this bone"), tr("A"), "add"},
                    editing(tr("Add Bone"), add_child, true)),
        make_action(this, {"split_bone", tr("Split Bone"), tr("Cut this bone in two"), tr("S"), "split"},
                    editing(tr("Split Bone"), split_bone, true)),
        make_action(this, {"merge_bone", tr("Merge into Parent"), tr("Join this bone to its parent"), tr("M"), "merge"},
                    editing(tr("Merge Bone"), merge_into_parent)),
        make_action(this, {"make_root", tr("Make Root"), tr("Hang the whole skeleton from this bone"), {}, "root"},
                    editing(tr("Make Root"), [](Rig rig, int bone, Sides) { return make_root(std::move(rig), bone); })),
        make_action(
            this,
            {"mirror_joint",
             tr("Mirror Joint"),
             tr("Put the other side's joint where this one's reflection is"),
             {},
             "mirror"},
            editing(tr("Mirror Joint"), [](Rig rig, int bone, Sides) { return mirror_joint(std::move(rig), bone); })),
        make_action(this,
                    {"delete_bone", tr("Delete Bone"), tr("Remove this bone; its neighbours take its weights"),
                     QKeySequence::Delete, "delete"},
                    editing(tr("Delete Bone"), delete_bone))};
    make_action(this, {"rename_bone", tr("Rename Bone"), {}, tr("F2")}, [tree] { tree->rename_selected(); });
    tree->addActions(actions());
    tree->setContextMenuPolicy(Qt::ActionsContextMenu);

    auto* lock_joint = new QCheckBox(tr("Lock joint"));
    auto* lock_weights = new QCheckBox(tr("Lock weights"));
    lock_joint->setObjectName("lock_joint");
    lock_weights->setObjectName("lock_weights");
    lock_joint->setToolTip(tr("The solver leaves this joint where it is"));
    lock_weights->setToolTip(tr("Neither the solver nor the brush changes this bone's weights"));
    for (const QCheckBox* box : {lock_joint, lock_weights}) {
        connect(box, &QCheckBox::clicked, this, [=, this] {
            bench_.edit_rig(tr("Change Locks"), [&](Rig rig) {
                return set_locks(std::move(rig), bench_.selected_bone(), lock_joint->isChecked(),
                                 lock_weights->isChecked(), bench_.sides());
            });
        });
    }
    QHBoxLayout* buttons = make_row({}, 0);
    for (QAction* edit : edits)
        buttons->addWidget(make_tool_button(edit));
    auto* lower = new QWidget;
    QVBoxLayout* controls = make_column(lower);
    controls->addLayout(buttons);
    auto* springy = new QCheckBox(tr("Springy"));
    springy->setObjectName("springy");
    springy->setToolTip(tr("This bone and those that hang from it swing of themselves"));
    connect(springy, &QCheckBox::clicked, this, [this](bool on) {
        bench_.edit_rig(tr("Change Springs"), [&](Rig rig) {
            const int bone = bench_.selected_bone();
            set_springy(rig, bone, on);
            if (const int twin = rig.skeleton[bone].twin; twin >= 0 && bench_.view->mirrors)
                set_springy(rig, twin, on);
            return rig;
        });
    });
    controls->addLayout(make_row({lock_joint, lock_weights}));
    controls->addWidget(springy);
    QVBoxLayout* column = make_column(this, 0);
    column->addWidget(tree, 1);
    column->addWidget(lower);

    const auto refresh = [=, this] {
        const int bone = bench_.selected_bone();
        const BoneLocks locks = bone < 0 ? BoneLocks() : bench_.document.rig()->skeleton[bone].locks;
        for (QAction* action : actions())
            action->setEnabled(bone >= 0);
        lock_joint->setEnabled(bone >= 0);
        lock_weights->setEnabled(bone >= 0);
        lock_joint->setChecked(locks.joint);
        lock_weights->setChecked(locks.weights);
        const std::shared_ptr<const Rig> rig = bench_.document.rig();
        springy->setVisible(bone >= 0 && rig->skeleton[bone].parent >= 0 && !is_standard(rig->skeleton[bone].role));
        springy->setChecked(bone >= 0 &&
                            std::ranges::count(rig->springs, rig->skeleton[bone].id, &Spring::bone_id) > 0);
    };
    connect(&bench.document, &Document::rig_changed, this, refresh);
    connect(&bench.view, &ViewState::changed, this, refresh);
    refresh();
}

} // namespace marrow::ui
