#include "ui/panels/bone_tree.h"

#include "ui/style/controls.h"
#include "ui/style/theme.h"

#include <QHeaderView>
#include <QPainter>

#include <algorithm>

namespace marrow::ui {
namespace {

/// A disc for a pose bone and a square for a shape bone, as in the viewport.
QIcon swatch(const Bone& bone) {
    QPixmap image(32, 32);
    image.fill(Qt::transparent);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(numbered_colour(bone.id));
    painter.drawRoundedRect(QRect(6, 6, 20, 20), bone.shapes ? 2 : 10, bone.shapes ? 2 : 10);
    return image;
}

bool is_folded_away(const QTreeWidgetItem* row) {
    return row->parent() != nullptr && (!row->parent()->isExpanded() || is_folded_away(row->parent()));
}

} // namespace

BoneTree::BoneTree(Workbench& bench)
    : DragTree([this](QTreeWidgetItem* dragged, QTreeWidgetItem* onto) {
          bench_.edit_skeleton(tr("Re-parent Bone"), [this, bone = bone_of(dragged), parent = bone_of(onto)](Rig rig) {
              return reparent_bone(std::move(rig), bone, parent, bench_.sides());
          });
      }),
      bench_(bench) {
    setObjectName("bones");
    header()->setSectionResizeMode(0, QHeaderView::Fixed);
    setHorizontalScrollMode(ScrollPerPixel);
    setIconSize({16, 16});
    setExpandsOnDoubleClick(false);
    setRootIsDecorated(false);
    setEditTriggers(NoEditTriggers);
    connect(this, &QTreeWidget::itemDoubleClicked, this, &BoneTree::rename_selected);
    connect(this, &QTreeWidget::currentItemChanged, this, [this](const QTreeWidgetItem* row) {
        if (row != nullptr)
            bench_.view.set(&View::selected_id, bench_.document.rig()->skeleton[bone_of(row)].id);
    });
    connect(this, &QTreeWidget::itemChanged, this, [this](const QTreeWidgetItem* row) {
        // Later, as the edit rebuilds the row whose editor is still open.
        QMetaObject::invokeMethod(
            this,
            [this, id = bench_.document.rig()->skeleton[bone_of(row)].id, name = row->text(0).trimmed().toStdString()] {
                shown_.clear();
                const int bone = bench_.document.rig() ? find_bone_id(bench_.document.rig()->skeleton, id) : -1;
                if (bone < 0 || !bench_.edit_rig(tr("Rename Bone"), [&](Rig rig) {
                        return rename_bone(std::move(rig), bone, name, bench_.sides());
                    }))
                    rebuild();
            },
            Qt::QueuedConnection);
    });
    connect(this, &QTreeWidget::itemExpanded, this, &BoneTree::fit_names);
    connect(&bench.document, &Document::rig_changed, this, &BoneTree::rebuild);
    connect(&bench.view, &ViewState::changed, this, &BoneTree::follow_selection);
}

int BoneTree::bone_of(const QTreeWidgetItem* row) const {
    return static_cast<int>(std::ranges::find(rows_, row) - rows_.begin());
}

void BoneTree::rebuild() {
    const std::shared_ptr<const Rig> rig = bench_.document.rig();
    const std::span<const Bone> bones = rig ? std::span(rig->skeleton) : std::span<const Bone>();
    QStringList contents;
    for (const Bone& bone : bones)
        contents.append(
            QString("%1 %2 %3 %4 ").arg(bone.id).arg(bone.parent).arg(bone.locks.joint).arg(bone.locks.weights) +
            to_qt(bone.name));
    if (std::exchange(shown_, contents) == contents && rows_.size() == bones.size())
        return;
    const QSignalBlocker blocker(this);
    clear();
    rows_.clear();
    for (const Bone& bone : bones) {
        auto* row = new QTreeWidgetItem(bone.parent < 0 ? invisibleRootItem() : rows_[bone.parent], {to_qt(bone.name)});
        row->setFlags(row->flags() | Qt::ItemIsEditable);
        row->setIcon(0, swatch(bone));
        row->setSizeHint(0, {0, 21});
        if (bone.locks.joint || bone.locks.weights) {
            row->setIcon(1, icon("lock", dim_colour));
            row->setToolTip(1, bone.locks.joint && bone.locks.weights ? tr("Joint and weights locked")
                               : bone.locks.joint                     ? tr("Joint locked")
                                                                      : tr("Weights locked"));
        }
        rows_.push_back(row);
    }
    expandAll();
    for (int bone = 0; bone < count_of(bones); ++bone) { // Fingers would fill the list. Selecting one opens its hand.
        if (bones[bone].role.part == BodyPart::Hand)
            rows_[bone]->setExpanded(false);
    }
    fit_names();
    follow_selection();
}

void BoneTree::fit_names() {
    constexpr int widest_step = 11;
    constexpr int narrowest_step = 3; // Below this the eye loses the levels, so the list scrolls sideways instead.
    constexpr int swatch_and_margins = 32;
    const int room = viewport()->width() - std::max(sizeHintForColumn(1), header()->sectionSizeHint(1));
    std::vector<std::pair<int, int>> depths_and_widths;
    int step = widest_step;
    for (const QTreeWidgetItem* row : rows_) {
        const int depth = row->parent() == nullptr ? 0 : depths_and_widths[bone_of(row->parent())].first + 1;
        if (is_folded_away(row)) {
            depths_and_widths.emplace_back(0, 0);
            continue;
        }
        depths_and_widths.emplace_back(depth, swatch_and_margins + fontMetrics().horizontalAdvance(row->text(0)));
        step = std::clamp((room - depths_and_widths.back().second) / std::max(1, depth), narrowest_step, step);
    }
    int needed = room;
    for (const auto& [depth, width] : depths_and_widths)
        needed = std::max(needed, depth * step + width);
    setIndentation(step);
    setColumnWidth(0, needed);
}

void BoneTree::resizeEvent(QResizeEvent* event) {
    DragTree::resizeEvent(event);
    fit_names();
}

void BoneTree::follow_selection() {
    const int bone = bench_.selected_bone();
    QTreeWidgetItem* row = bone >= 0 && bone < count_of(rows_) ? rows_[bone] : nullptr;
    if (row != currentItem()) {
        const QSignalBlocker blocker(this);
        setCurrentItem(row);
        fit_names(); // It may have opened a hand.
    }
}

void BoneTree::rename_selected() {
    if (currentItem() != nullptr)
        editItem(currentItem(), 0);
}

} // namespace marrow::ui
