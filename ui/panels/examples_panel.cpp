#include "ui/panels/examples_panel.h"

#include "core/learn/subjects/bodies.h"
#include "core/rig/skinning/skinning.h"
#include "ui/actions/choosing_files.h"
#include "ui/panels/rescue_dialog.h"
#include "ui/panels/thumbnail.h"
#include "ui/style/controls.h"
#include "ui/style/theme.h"

#include <QDropEvent>
#include <QMimeData>
#include <QScrollBar>

#include <algorithm>

namespace marrow::ui {
namespace {

constexpr int index_role = Qt::UserRole;
constexpr int subject_role = Qt::UserRole + 1;
constexpr int thumbnail_side = 40;

/// The example's place in `set`, or -1.
int place_in(const ExampleSet& set, const Example& example) {
    const auto found = std::ranges::find(set, example.positions, &Example::positions);
    return found == set.end() ? -1 : static_cast<int>(found - set.begin());
}

} // namespace

ExamplesPanel::ExamplesPanel(Workbench& bench, Learning& learning, Opening& opening)
    : bench_(bench), learning_(learning), opening_(opening), heading_(make_label({}, "heading")),
      tree_(new DragTree([this](QTreeWidgetItem* dragged, QTreeWidgetItem* onto) {
          if (dragged->data(0, subject_role) != onto->data(0, subject_role))
              change_example(tr("Move Example"), dragged->data(0, index_role).toInt(),
                             [&](Example& e) { e.subject = onto->data(0, subject_role).toString().toStdString(); });
      })) {
    setAcceptDrops(true);
    tree_->setObjectName("examples");
    tree_->setIconSize({thumbnail_side, thumbnail_side});
    QAction* add =
        make_action(this, {"add_examples", tr("Add Examples…"), tr("Add more poses of this mesh"), {}, "add"},
                    [this] { opening_.add_examples(ask_for_files(this, tr("Add Examples"))); });
    QAction* remove = make_action(tree_, {"remove_example", tr("Remove"), tr("Remove this example"), {}, "remove"},
                                  [this] { remove_current(); });
    QAction* rest = make_action(tree_,
                                {"make_rest",
                                 tr("Make Rest Pose"),
                                 tr("Bind the rig in this example's pose; again to go back to the mean pose"),
                                 {},
                                 "rest"},
                                [this] { toggle_rest(); });
    tree_->setContextMenuPolicy(Qt::ActionsContextMenu);
    QHBoxLayout* top =
        make_row({heading_, nullptr, make_tool_button(add), make_tool_button(remove), make_tool_button(rest)}, 0);
    top->setContentsMargins(10, 4, 6, 4);
    QVBoxLayout* column = make_column(this, 0);
    column->addLayout(top);
    column->addWidget(tree_);
    rescue_ = make_button("rescue", tr("Landmarks for This Scan…"),
                          tr("Click a few places on it, so that it registers"), [this] { rescue_current(); });
    QHBoxLayout* bottom = make_row({rescue_});
    bottom->setContentsMargins(10, 0, 10, 0);
    column->addLayout(bottom);

    connect(tree_, &QTreeWidget::currentItemChanged, this, [this] { show_example(current_index()); });
    connect(tree_, &QTreeWidget::itemChanged, this, [this](QTreeWidgetItem* row) {
        // Later, as the change rebuilds the row that is still handling its click.
        QMetaObject::invokeMethod(
            this,
            [this, index = row->data(0, index_role).toInt(), on = row->checkState(0) == Qt::Checked] {
                change_example(on ? tr("Switch Example On") : tr("Switch Example Off"), index,
                               [&](Example& e) { e.enabled = on; });
            },
            Qt::QueuedConnection);
    });
    connect(&bench.document, &Document::project_changed, this, &ExamplesPanel::rebuild);
    connect(&bench.view, &ViewState::changed, this, &ExamplesPanel::follow_view);
    rebuild();
}

void ExamplesPanel::rebuild() {
    const Project& project = bench_.document.project();
    const QSignalBlocker blocker(tree_);
    const int scrolled = tree_->verticalScrollBar()->value();
    tree_->clear();
    rows_.clear();
    const bool has_subjects = project.examples.subjects().size() > 1;
    std::map<std::string, QTreeWidgetItem*> groups;
    for (int index = 0; index < project.examples.size(); ++index) {
        const Example& example = project.examples[index];
        QTreeWidgetItem*& group = groups[example.subject];
        if (group == nullptr && has_subjects) {
            group = new QTreeWidgetItem(tree_, {to_qt(example.subject)});
            group->setData(0, index_role, -1);
            group->setData(0, subject_role, to_qt(example.subject));
            group->setExpanded(true);
        }
        auto* row = rows_.emplace_back(new QTreeWidgetItem(has_subjects ? group : tree_->invisibleRootItem()));
        row->setText(0, to_qt(example.short_name()) + (index == project.rest_example ? tr("\nrest pose") : QString()));
        row->setToolTip(0, to_qt(example.name).toHtmlEscaped());
        if (index < count_of(project.scans) && !project.scans[index].failure.empty()) {
            row->setText(1, tr("left out"));
            row->setToolTip(1, to_qt("Left out, because " + project.scans[index].failure));
        }
        row->setData(0, index_role, index);
        row->setData(0, subject_role, to_qt(example.subject));
        row->setCheckState(0, example.enabled ? Qt::Checked : Qt::Unchecked);
        row->setSizeHint(0, {0, thumbnail_side + 2});
        row->setForeground(0, example.enabled ? text_colour : dim_colour);
        row->setForeground(1, dim_colour);
    }
    tree_->setRootIsDecorated(has_subjects);
    tree_->verticalScrollBar()->setValue(scrolled);
    heading_->setText(tr("Examples (%1)").arg(project.active_examples().size()));
    list_waiting_scans();
    fetch_thumbnails();
    fetch_errors();
    follow_view();
}

void ExamplesPanel::list_waiting_scans() {
    const Project& project = bench_.document.project();
    rescue_->setHidden(project.scans.empty() || project.examples.empty());
    if (project.scans.empty() || !project.examples.empty())
        return;
    heading_->setText(tr("Scans (%1)").arg(project.scans.size()));
    for (const RawScan& scan : project.scans)
        (new QTreeWidgetItem(tree_, {to_qt(to_path(scan.name).filename()), "…"}))->setData(0, index_role, -1);
}

void ExamplesPanel::show_gap(int scan, double percent) {
    const QSignalBlocker blocker(tree_);
    if (QTreeWidgetItem* row = scan < count_of(rows_) ? rows_[scan] : tree_->topLevelItem(scan))
        row->setText(1, percent_text(percent));
}

void ExamplesPanel::rescue_current() {
    const int index = current_index();
    const Project before = bench_.document.project();
    if (index < 0 || index >= count_of(before.scans))
        return;
    RescueDialog dialog(before.examples.mesh(), before.scans[index], this);
    if (dialog.exec() != QDialog::Accepted)
        return;
    Project project = before;
    project.scans[index].landmarks = dialog.landmarks();
    project.scans[index].gap_percent.reset();
    learning_.change(tr("Place Landmarks on a Scan"), std::move(project));
}

void ExamplesPanel::fetch_thumbnails() {
    const ExampleSet& examples = bench_.document.project().examples;
    const QSignalBlocker blocker(tree_);
    std::map<std::shared_ptr<const Points>, QIcon> kept;
    std::vector<int> missing;
    for (int index = 0; index < examples.size(); ++index) {
        if (const auto found = thumbnails_.find(examples[index].positions); found != thumbnails_.end())
            rows_[index]->setIcon(0, kept.insert(*found).first->second);
        else if (missing.size() < 32)
            missing.push_back(index);
    }
    thumbnails_ = std::move(kept);
    if (missing.empty())
        return painter_.cancel();
    painter_.start({}, [this, batch = examples.subset(missing)](RigObserver& observer) -> TaskRunner::Finish {
        std::vector<QImage> images;
        for (const Example& example : batch) {
            observer.throw_if_cancelled();
            images.push_back(make_thumbnail(*example.positions, batch.mesh().triangles(), 2 * thumbnail_side));
        }
        return [=, this] {
            for (int i = 0; i < batch.size(); ++i)
                thumbnails_[batch[i].positions] = QPixmap::fromImage(images[i]);
            fetch_thumbnails();
        };
    });
}

void ExamplesPanel::fetch_errors() {
    if (bench_.document.played_examples().empty())
        return measurer_.cancel();
    measurer_.start({}, [this, project = bench_.document.project()](RigObserver&) -> TaskRunner::Finish {
        const std::vector<ExampleSet> sets = examples_by_kind(project.active_examples(), project.bodies.kind);
        std::map<const Points*, double> errors;
        double squares = 0;
        for (std::size_t subject = 0; subject < std::max<std::size_t>(1, project.subject_rigs.size()); ++subject) {
            const FitErrors found = fit_errors(
                project.subject_rigs.empty() ? *project.rig : *project.subject_rigs[subject], sets.at(subject));
            for (int i = 0; i < sets[subject].size(); ++i)
                squares += std::pow(errors[sets[subject][i].positions.get()] = found.of_example[i], 2);
        }
        return [=, this] {
            const QSignalBlocker blocker(tree_);
            for (int index = 0; index < count_of(rows_); ++index) {
                if (const auto error = errors.find(project.examples[index].positions.get()); error != errors.end())
                    rows_[index]->setText(1, percent_text(error->second));
            }
            Q_EMIT measured(std::sqrt(squares / count_of(errors)));
        };
    });
}

int ExamplesPanel::current_index() const {
    return tree_->currentItem() != nullptr ? tree_->currentItem()->data(0, index_role).toInt() : -1;
}

void ExamplesPanel::follow_view() {
    const ExampleSet& all = bench_.document.project().examples;
    int index = bench_.view->example;
    if (bench_.view->clip == examples_clip) {
        if (const ExampleSet played = bench_.document.played_examples(); !played.empty())
            index = place_in(all, played[bench_.key()]);
    }
    if (index >= 0 && index < count_of(rows_) && index != current_index()) {
        const QSignalBlocker blocker(tree_);
        tree_->setCurrentItem(rows_[index]);
    }
}

void ExamplesPanel::show_example(int index) {
    const Project& project = bench_.document.project();
    if (index < 0)
        return;
    const std::vector<std::string> subjects = project.active_examples().subjects();
    if (const auto subject = std::ranges::find(subjects, project.examples[index].subject);
        subject != subjects.end() && !project.subject_rigs.empty())
        bench_.document.show_subject(static_cast<int>(subject - subjects.begin()));
    const int key = place_in(bench_.document.played_examples(), project.examples[index]);
    Q_EMIT bench_.playing_wanted(false); // Or the choice would run on with the clip.
    bench_.view.update([&](View& v) {
        v.example = index;
        v.clip = key < 0 ? "" : examples_clip;
        v.time = key / keys_per_second;
        v.pose.reset();
    });
}

void ExamplesPanel::change_example(const QString& text, int index, const std::function<void(Example&)>& change) {
    Project project = bench_.document.project();
    if (index < 0 || index >= project.examples.size())
        return;
    ExampleSet examples(project.examples.mesh());
    for (Example example : project.examples) {
        if (examples.size() == index)
            change(example);
        examples.add(std::move(example));
    }
    project.examples = std::move(examples);
    learning_.change(text, std::move(project));
}

void ExamplesPanel::remove_current() {
    Project project = bench_.document.project();
    const int index = current_index();
    if (index < 0 || project.examples.size() < 2)
        return;
    std::vector<int> kept = all_indices(project.examples.size());
    std::erase(kept, index);
    project.examples = project.examples.subset(kept);
    if (index < count_of(project.scans))
        project.scans.erase(project.scans.begin() + index);
    project.rest_example =
        project.rest_example == index ? -1 : project.rest_example - (project.rest_example > index ? 1 : 0);
    learning_.change(tr("Remove Example"), std::move(project));
}

void ExamplesPanel::toggle_rest() {
    Project project = bench_.document.project();
    if (current_index() < 0)
        return;
    project.rest_example = project.rest_example == current_index() ? -1 : current_index();
    learning_.change(tr("Change Rest Pose"), std::move(project));
}

void ExamplesPanel::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(event->mimeData()->hasUrls());
}

void ExamplesPanel::dropEvent(QDropEvent* event) {
    QMetaObject::invokeMethod(
        this, [this, paths = dropped_paths(*event)] { opening_.add_examples(paths); }, Qt::QueuedConnection);
}

} // namespace marrow::ui
