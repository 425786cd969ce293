#include "ui/panels/clips_panel.h"

#include "core/animate/clip_edits.h"
#include "core/animate/standing_rig.h"
#include "core/animate/stretch.h"
#include "ui/actions/choosing_files.h"
#include "ui/panels/bone_map_dialog.h"
#include "ui/style/controls.h"

#include <QCheckBox>
#include <QDoubleSpinBox>
#include <QDragEnterEvent>
#include <QFileDialog>
#include <QFormLayout>
#include <QListWidget>
#include <QMimeData>
#include <QToolButton>

namespace marrow::ui {

ClipsPanel::ClipsPanel(Workbench& bench, Animating& animating)
    : bench_(bench), animating_(animating), list_(new QListWidget) {
    setAcceptDrops(true);
    list_->setObjectName("clip_list");
    list_->setFixedHeight(92);
    list_->setToolTip(tr("Click to play, double-click to rename. Ticked clips are exported"));
    QAction* add = make_action(
        this, {"add_motion", tr("Add Motion…"), tr("Play a BVH, FBX or glTF motion on this rig"), {}, "add"}, [this] {
            if (const QString path = QFileDialog::getOpenFileName(
                    this, tr("Add Motion"), {},
                    tr("Motions (*.bvh *.fbx *.glb *.gltf *.vrma *.dae *.marrow);;All files (*)"));
                !path.isEmpty())
                animating_.add_motions({from_qt(path)});
        });
    QAction* remove =
        make_action(this, {"delete_clip", tr("Delete Clip"), tr("Delete this clip"), {}, "remove"}, [this] {
            edit_clip(tr("Delete Clip"), list_->currentRow(),
                      [](Rig& rig, Clip& clip) { rig.clips.erase(rig.clips.begin() + (&clip - rig.clips.data())); });
        });
    auto* loops = new QCheckBox(tr("Loop"));
    loops->setChecked(bench.view->loops);
    auto* stays = new QCheckBox(tr("In place"));
    stays->setChecked(animating.in_place);
    stays->setToolTip(tr("Motions that are added from now on do not travel across the ground"));
    QVBoxLayout* column = make_column(this);
    column->addLayout(
        make_row({make_label(tr("Clips"), "heading"), nullptr, make_tool_button(add), make_tool_button(remove)}, 0));
    column->addWidget(list_);
    column->addLayout(make_row({loops, stays}));
    column->addLayout(make_buttons());
    const auto make_edit = [this](const char* name, const QString& text, const QString& tip,
                                  Clip (*edit)(const Rig&, Clip)) {
        return make_button(name, text, tip, [=, this] {
            edit_clip(text, list_->currentRow(), [&](Rig& rig, Clip& clip) {
                const StandingRig standing(rig);
                rig = standing.with_clip(rig, edit(standing.rig, standing.stood(clip)));
            });
        });
    };
    column->addLayout(
        make_row({make_edit("loop_clip", tr("Close Loop"), tr("Make this clip end as it starts"), looped),
                  make_edit("mirror_clip", tr("Mirror"), tr("Swap left and right in this clip"), mirrored)},
                 4));

    connect(loops, &QCheckBox::toggled, this, [this](bool on) { bench_.view.set(&View::loops, on); });
    connect(stays, &QCheckBox::toggled, this, [this](bool on) { animating_.in_place = on; });
    connect(list_, &QListWidget::itemClicked, this,
            [this](QListWidgetItem* row) { bench_.play(row->text().toStdString()); });
    connect(list_, &QListWidget::itemChanged, this, [this](QListWidgetItem* row) {
        // Later, as the change rebuilds the row that is still handling its click.
        QMetaObject::invokeMethod(
            this,
            [this, index = list_->row(row), name = row->text().trimmed().toStdString(),
             on = row->checkState() == Qt::Checked] { take_row(index, name, on); },
            Qt::QueuedConnection);
    });
    connect(&animating, &Animating::map_wanted, this, &ClipsPanel::edit_map);
    connect(&bench.document, &Document::project_changed, this, &ClipsPanel::refresh);
    connect(&bench.view, &ViewState::changed, this, [this] {
        if (const Clip* clip = bench_.clip())
            list_->setCurrentRow(static_cast<int>(clip - bench_.document.rig()->clips.data()));
    });
    refresh();
}

QLayout* ClipsPanel::make_buttons() {
    QPushButton* map =
        make_button("bone_map", tr("Map…"), tr("Which of the latest motion's bones move which of the rig's"),
                    [this] { edit_map(); });
    map->setEnabled(false);
    connect(&animating_, &Animating::source_changed, map,
            [this, map] { map->setEnabled(animating_.source() != nullptr); });
    return make_row({make_button("trim_clip", tr("Trim…"), tr("Keep only a part of this clip"), [this] { trim(); }),
                     map,
                     make_button("worst_stretch", tr("Stretch"),
                                 tr("Go to the frame that pulls or crushes the skin most, and show where"),
                                 [this] { show_worst_stretch(); })},
                    4);
}

void ClipsPanel::refresh() {
    const std::shared_ptr<const Rig> rig = bench_.document.rig();
    const QSignalBlocker blocker(list_);
    list_->clear();
    const std::span<const Clip> clips = rig ? std::span(rig->clips) : std::span<const Clip>();
    for (const Clip& clip : clips) {
        auto* row = new QListWidgetItem(to_qt(clip.name), list_);
        row->setSizeHint({0, 21});
        row->setCheckState(clip.is_exported ? Qt::Checked : Qt::Unchecked);
        if (clip.name != examples_clip)
            row->setFlags(row->flags() | Qt::ItemIsEditable);
        if (clip.name == bench_.view->clip)
            list_->setCurrentItem(row);
    }
    setHidden(!rig);
}

void ClipsPanel::edit_clip(const QString& text, int index, const std::function<void(Rig&, Clip&)>& edit) {
    if (!bench_.document.rig() || index < 0 || index >= count_of(bench_.document.rig()->clips))
        return;
    bench_.edit_rig(text, [&](Rig rig) {
        edit(rig, rig.clips[index]);
        return rig;
    });
}

void ClipsPanel::take_row(int index, const std::string& name, bool is_exported) {
    const std::shared_ptr<const Rig> rig = bench_.document.rig();
    if (!rig || index >= count_of(rig->clips) || name.empty())
        return refresh();
    const std::string before = rig->clips[index].name;
    const std::string after = name == before ? name : unused_clip_name(*rig, name);
    edit_clip(name == before ? tr("Choose Clips to Export") : tr("Rename Clip"), index, [&](Rig&, Clip& clip) {
        clip.name = after;
        clip.is_exported = is_exported;
    });
    if (bench_.view->clip == before)
        bench_.view.set(&View::clip, after);
}

void ClipsPanel::trim() {
    const int index = list_->currentRow();
    if (index < 0)
        return;
    const double seconds = bench_.document.rig()->clips[index].keys.back().time;
    QDialog dialog(this);
    dialog.setWindowTitle(tr("Trim Clip"));
    auto* form = new QFormLayout(&dialog);
    const auto add_time = [&](const char* name, const QString& label, double value) {
        auto* box = new QDoubleSpinBox;
        box->setObjectName(name);
        box->setDecimals(3);
        box->setRange(0, seconds);
        box->setSingleStep(1 / keys_per_second);
        box->setSuffix(tr(" s"));
        box->setValue(value);
        form->addRow(label, box);
        return box;
    };
    const QDoubleSpinBox* from = add_time("trim_from", tr("From"), 0);
    const QDoubleSpinBox* to = add_time("trim_to", tr("To"), seconds);
    form->addRow(make_row({nullptr, make_button("cancel_trim", tr("Cancel"), {}, [&] { dialog.reject(); }),
                           make_button(
                               "confirm_trim", tr("Trim"), {}, [&] { dialog.accept(); }, true)}));
    if (dialog.exec() == QDialog::Accepted)
        edit_clip(tr("Trim Clip"), index, [&](Rig&, Clip& clip) {
            clip = trimmed(clip, std::min(from->value(), to->value()), std::max(from->value(), to->value()));
        });
}

void ClipsPanel::show_worst_stretch() {
    const std::shared_ptr<const Rig> rig = bench_.document.rig();
    bench_.show_stretch();
    if (list_->currentRow() < 0 || bench_.solver.is_running()) // Measuring must not end a solve.
        return;
    bench_.solver.start(tr("Measuring the stretch"),
                        [this, rig, index = list_->currentRow()](RigObserver& observer) -> TaskRunner::Finish {
                            const CancellationScope scope(&observer);
                            return [this, name = rig->clips[index].name,
                                    key = most_stretched_key(*rig, rig->clips[index])] {
                                Q_EMIT bench_.playing_wanted(false);
                                bench_.show_key(name, key);
                            };
                        });
}

void ClipsPanel::edit_map() {
    if (!animating_.source() || !bench_.may_edit())
        return;
    if (BoneMapDialog dialog(bench_.document.rig()->skeleton, *animating_.source(), animating_.map(), this);
        dialog.exec() == QDialog::Accepted)
        animating_.apply_map(dialog.map());
}

void ClipsPanel::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(event->mimeData()->hasUrls());
}

void ClipsPanel::dropEvent(QDropEvent* event) {
    animating_.add_motions(to_paths(dropped_paths(*event)));
}

} // namespace marrow::ui
