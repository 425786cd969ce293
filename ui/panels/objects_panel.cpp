#include "ui/panels/objects_panel.h"

#include "core/jobs/objects.h"
#include "core/jobs/project_rigs.h"
#include "ui/style/controls.h"

#include <QCheckBox>
#include <QHeaderView>
#include <QTreeWidget>

namespace marrow::ui {
namespace {

/// The first entries of the choice of how an object moves. The bones follow.
constexpr int moves_as_found = 0;
constexpr int follows_skin = 1;
constexpr int first_bone_choice = 2;

const ObjectRule* find_rule(std::span<const ObjectRule> rules, const ObjectRule& about) {
    const auto found = std::ranges::find_if(rules, [&](const ObjectRule& rule) {
        return rule.object == about.object && rule.piece_vertex == about.piece_vertex;
    });
    return found == rules.end() ? nullptr : &*found;
}

int motion_choice(const Rig* rig, const ObjectRule& about) {
    const ObjectRule* rule = rig != nullptr ? find_rule(rig->object_rules, about) : nullptr;
    return rule == nullptr                    ? moves_as_found
           : rule->use == ObjectUse::Attached ? first_bone_choice + find_bone_id(rig->skeleton, rule->bone_id)
                                              : follows_skin;
}

} // namespace

ObjectsPanel::ObjectsPanel(Workbench& bench, Weighting& weighting)
    : bench_(bench), weighting_(weighting), list_(new QTreeWidget),
      motion_(make_choice("object_motion", {}, tr("How it moves: with the skin beneath it, or rigidly with one bone"))),
      ignored_(new QCheckBox(tr("Ignore when finding the body"))) {
    list_->setObjectName("objects");
    list_->setColumnCount(2);
    list_->setHeaderHidden(true);
    list_->setIndentation(12);
    list_->setSelectionMode(QAbstractItemView::ExtendedSelection);
    list_->header()->setStretchLastSection(false);
    list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    list_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
    list_->setToolTip(tr("Untick one to hide it. A click on the character finds its object here"));
    motion_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    motion_->setMaxVisibleItems(24);
    ignored_->setObjectName("ignore_object");
    auto* lower = new QWidget;
    QVBoxLayout* controls = make_column(lower);
    controls->addWidget(motion_);
    controls->addWidget(ignored_);
    controls->addLayout(
        make_row({make_button("isolate", tr("Isolate"), tr("Hide all else"),
                              [this] { set_hidden(chosen_vertices(), false, true); }),
                  make_button("show_all", tr("Show All"), {}, [this] { bench_.view.set(&View::hidden, nullptr); })}));
    QVBoxLayout* column = make_column(this, 0);
    column->addWidget(list_, 1);
    column->addWidget(lower);

    connect(list_, &QTreeWidget::itemExpanded, this, &ObjectsPanel::add_pieces);
    connect(list_, &QTreeWidget::itemSelectionChanged, this, [this] { weighting_.select(chosen_vertices()); });
    connect(list_, &QTreeWidget::itemChanged, this,
            [this](const QTreeWidgetItem* row) { set_hidden(vertices_in(row), row->checkState(0) != Qt::Checked); });
    connect(motion_, &QComboBox::activated, this, &ObjectsPanel::set_motion);
    connect(ignored_, &QCheckBox::clicked, this, &ObjectsPanel::set_ignored);
    connect(&bench, &Workbench::skin_clicked, this, &ObjectsPanel::choose_row_at);
    connect(&bench.document, &Document::rig_changed, this, &ObjectsPanel::rebuild);
    connect(&bench.view, &ViewState::changed, this, &ObjectsPanel::refresh);
}

void ObjectsPanel::showEvent(QShowEvent* /*event*/) {
    rebuild();
}

void ObjectsPanel::let_go() {
    if (bench_.view->tool != ToolKind::Skin && bench_.view->tool != ToolKind::Paint)
        list_->clearSelection();
}

void ObjectsPanel::rebuild() {
    if (!isVisible())
        return;
    if (const auto surface = bench_.mesh().surface; std::exchange(listed_, surface) != surface) {
        const QSignalBlocker blocker(list_);
        list_->clear();
        for (const PiecedObject& object : weighting_.objects()) {
            auto* row = new QTreeWidgetItem(list_, {to_qt(object.name)});
            row->setSizeHint(0, {0, 21});
            if (object.pieces.size() > 1)
                row->setChildIndicatorPolicy(QTreeWidgetItem::ShowIndicator);
        }
    }
    motion_->clear();
    motion_->addItems({tr("Moves as Marrow found"), tr("Follows the skin beneath")});
    if (const std::shared_ptr<const Rig> rig = bench_.document.final_rig()) {
        for (const Bone& bone : rig->skeleton)
            motion_->addItem(tr("Attached to %1").arg(to_qt(bone.name)));
    }
    refresh();
}

void ObjectsPanel::add_pieces(QTreeWidgetItem* row) {
    if (row->childCount() > 0)
        return;
    const PiecedObject& object = weighting_.objects()[list_->indexOfTopLevelItem(row)];
    {
        const QSignalBlocker blocker(list_);
        for (int piece = 0; piece < count_of(object.pieces); ++piece) {
            auto* own =
                new QTreeWidgetItem(row, {tr("#%1, %L2 vertices").arg(piece + 1).arg(object.pieces[piece].size())});
            own->setSizeHint(0, row->sizeHint(0));
        }
    }
    refresh();
}

void ObjectsPanel::refresh() {
    if (!isVisible() || listed_ != bench_.mesh().surface)
        return;
    const std::shared_ptr<const Rig> rig = bench_.document.final_rig();
    const std::vector<ObjectRule> ignored = bench_.document.project().rigging_options().ignored;
    const QSignalBlocker blocker(list_);
    for (QTreeWidgetItemIterator row(list_); *row != nullptr; ++row) {
        const ObjectRule about = rule_for(*row);
        const int choice = motion_choice(rig.get(), about);
        QStringList words;
        if (choice != moves_as_found)
            words.append(choice == follows_skin ? tr("skin") : to_qt(rig->skeleton[choice - first_bone_choice].name));
        if (find_rule(ignored, about) != nullptr)
            words.append(tr("ignored"));
        (*row)->setText(1, words.join(", "));
        (*row)->setCheckState(0, has_vertex(bench_.view->hidden, vertices_in(*row)[0]) ? Qt::Unchecked : Qt::Checked);
    }
    const QTreeWidgetItem* first = list_->selectedItems().value(0);
    motion_->setEnabled(first != nullptr && rig);
    motion_->setCurrentIndex(first != nullptr ? motion_choice(rig.get(), rule_for(first)) : moves_as_found);
    ignored_->setEnabled(first != nullptr);
    ignored_->setChecked(first != nullptr && find_rule(ignored, rule_for(first)) != nullptr);
}

void ObjectsPanel::choose_row_at(int vertex) {
    if (!isVisible())
        return;
    // A second click on an object goes on to its pieces, and so does the first if there is no other.
    if (QTreeWidgetItem* row =
            list_->topLevelItemCount() == 1 ? list_->topLevelItem(0) : list_->selectedItems().value(0);
        row != nullptr && row->childIndicatorPolicy() == QTreeWidgetItem::ShowIndicator &&
        std::ranges::binary_search(vertices_in(row), vertex))
        row->setExpanded(true);
    QTreeWidgetItem* found = nullptr; // The last is the piece, where the pieces are on show.
    for (QTreeWidgetItemIterator row(list_); *row != nullptr; ++row) {
        if (((*row)->parent() == nullptr || (*row)->parent()->isExpanded()) &&
            std::ranges::binary_search(vertices_in(*row), vertex))
            found = *row;
    }
    list_->setCurrentItem(found, 0, QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
}

std::span<const int> ObjectsPanel::vertices_in(const QTreeWidgetItem* row) const {
    const QModelIndex index = list_->indexFromItem(row);
    return row->parent() == nullptr ? weighting_.objects()[index.row()].vertices
                                    : weighting_.objects()[index.parent().row()].pieces[index.row()];
}

ObjectRule ObjectsPanel::rule_for(const QTreeWidgetItem* row) const {
    const bool is_piece = row->parent() != nullptr;
    return {.object = weighting_.objects()[list_->indexFromItem(is_piece ? row->parent() : row).row()].name,
            .piece_vertex = is_piece ? vertices_in(row)[0] : -1};
}

std::vector<int> ObjectsPanel::chosen_vertices() const {
    std::vector<int> vertices;
    for (const QTreeWidgetItem* row : list_->selectedItems())
        std::ranges::copy(vertices_in(row), std::back_inserter(vertices));
    return vertices;
}

void ObjectsPanel::set_hidden(std::span<const int> vertices, bool is_hidden, bool others_are_hidden) {
    if (vertices.empty())
        return;
    std::vector<bool> hidden = bench_.view->hidden && !others_are_hidden ? *bench_.view->hidden : std::vector<bool>();
    hidden.resize(bench_.mesh().vertex_count(), others_are_hidden);
    for (const int vertex : vertices)
        hidden[vertex] = is_hidden;
    bench_.view.update([&](View& v) {
        v.hidden = std::make_shared<const std::vector<bool>>(std::move(hidden));
        v.selection.reset();
    });
}

void ObjectsPanel::set_motion(int choice) {
    if (!bench_.may_edit())
        return;
    Project project = bench_.document.project();
    try {
        for (const QTreeWidgetItem* row : list_->selectedItems()) {
            ObjectRule rule = rule_for(row);
            if (choice >= first_bone_choice) {
                rule.use = ObjectUse::Attached;
                rule.bone_id = bench_.document.final_rig()->skeleton[choice - first_bone_choice].id;
            }
            project = choice == moves_as_found ? without_object_rule(std::move(project), rule)
                                               : with_object_rule(std::move(project), rule);
        }
    } catch (const Error& error) {
        Q_EMIT bench_.noticed({Notice::Severity::Error, QString::fromUtf8(error.what())});
        return refresh();
    }
    bench_.document.commit(tr("Change How an Object Moves"), project);
    if (choice == moves_as_found && stood_from(project))
        Q_EMIT bench_.rigging_wanted({}, project);
}

void ObjectsPanel::set_ignored(bool is_ignored) {
    Project project = bench_.document.project();
    for (const QTreeWidgetItem* row : list_->selectedItems())
        project = with_object_ignored(std::move(project), rule_for(row), is_ignored);
    bench_.document.commit(tr("Ignore Object"), project);
    Q_EMIT bench_.rigging_wanted({}, project);
}

} // namespace marrow::ui
