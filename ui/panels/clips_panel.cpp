#include "ui/panels/clips_panel.h"

#include "core/animate/clip_edits.h"
#include "core/animate/stretch.h"
#include "ui/actions/choosing_files.h"
#include "ui/panels/bone_map_dialog.h"
#include "ui/style/controls.h"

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
    list_->setFixedHeight(72);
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
    QVBoxLayout* column = make_column(this);
    column->addLayout(
        make_row({make_label(tr("Clips"), "heading"), nullptr, make_tool_button(add), make_tool_button(remove)}, 0));
    auto* controls = new QWidget;
    QVBoxLayout* rows = make_column(controls, 0);
    rows->addWidget(list_);
    rows->addWidget(make_settings());
    rows->addLayout(make_buttons());
    column->addWidget(controls);
    controls->hide(); // Until there is a clip, the skeleton has better use for the room.
    connect(&bench.document, &Document::project_changed, controls, [this, controls] {
        const std::shared_ptr<const Rig> rig = bench_.document.project().rig;
        controls->setVisible(rig && !rig->clips.empty());
    });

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

QWidget* ClipsPanel::make_settings() {
    const auto make_switch = [this](const char* name, const QString& text, const QString& tip, auto member) {
        QPushButton* button = make_button(name, text, tip, [] {});
        button->setCheckable(true);
        button->setProperty("role", "switch");
        connect(button, &QPushButton::clicked, this,
                [=, this](bool on) { bench_.edit_clip(text, [&](ClipSettings& settings) { settings.*member = on; }); });
        return button;
    };
    QPushButton* loops = make_switch("loop_clip", tr("Loop"), tr("It ends as it starts, and plays round and round"),
                                     &ClipSettings::loops);
    QPushButton* stays = make_switch("clip_in_place", tr("In Place"), tr("It does not travel across the ground"),
                                     &ClipSettings::in_place);
    QPushButton* mirrors = make_switch("mirror_clip", tr("Mirror"), tr("With left for right"), &ClipSettings::mirrors);
    QComboBox* root = make_choice("clip_root_motion",
                                  {tr("Root motion as in Export"), tr("With root motion"), tr("Without root motion")},
                                  tr("Whether a bone on the ground carries this clip's travel when it is exported"));
    connect(root, &QComboBox::activated, this, [this](int index) {
        bench_.edit_clip(tr("Root Motion"), [&](ClipSettings& settings) {
            settings.root_motion = index == 0 ? std::nullopt : std::optional(index == 1);
        });
    });
    auto* controls = new QWidget;
    QVBoxLayout* column = make_column(controls, 0);
    column->setSpacing(4);
    column->addLayout(make_row({loops, stays, mirrors}, 4));
    column->addWidget(root);
    const auto follow_clip = [=, this, shown = std::make_shared<std::pair<int, const Clip*>>()] {
        const Clip* clip = bench_.clip();
        if (const std::pair now(bench_.document.rig_revision(), clip); std::exchange(*shown, now) == now)
            return;
        const ClipSettings settings = clip != nullptr ? clip->settings : ClipSettings();
        controls->setEnabled(clip != nullptr && clip->name != examples_clip && clip->kind == ClipKind::Motion);
        loops->setChecked(clip != nullptr && is_cycle(*bench_.document.rig(), *clip));
        stays->setChecked(settings.in_place);
        mirrors->setChecked(settings.mirrors);
        root->setCurrentIndex(!settings.root_motion ? 0 : *settings.root_motion ? 1 : 2);
    };
    connect(&bench_.view, &ViewState::changed, controls, follow_clip);
    connect(&bench_.document, &Document::rig_changed, controls, follow_clip);
    return controls;
}

QLayout* ClipsPanel::make_buttons() {
    QPushButton* map = make_button("bone_map", tr("Map…"), tr("Which of this motion's bones move which of the rig's"),
                                   [this] { edit_map(); });
    map->setEnabled(false);
    const auto offer_map = [this, map] { map->setEnabled(animating_.source() != nullptr); };
    connect(&animating_, &Animating::source_changed, map, offer_map);
    connect(&bench_.view, &ViewState::changed, map, offer_map);
    connect(&bench_.document, &Document::project_changed, map, offer_map);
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
    if (bench_.clip() == nullptr || bench_.view->clip == examples_clip)
        return;
    const double seconds = bench_.clip()->uncut().back().time;
    const auto [start, end] = bench_.clip()->settings.trim.value_or(std::pair(0.0, seconds));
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
    const QDoubleSpinBox* from = add_time("trim_from", tr("From"), start);
    const QDoubleSpinBox* to = add_time("trim_to", tr("To"), end);
    QPushButton* confirm = make_button(
        "confirm_trim", tr("Trim"), {}, [&] { dialog.accept(); }, true);
    form->addRow(make_row({nullptr, make_button("cancel_trim", tr("Cancel"), {}, [&] { dialog.reject(); }), confirm}));
    confirm->setDefault(true);
    if (dialog.exec() == QDialog::Accepted)
        bench_.edit_clip(tr("Trim Clip"), [&](ClipSettings& settings) {
            settings.trim = std::minmax({from->value(), to->value()});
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
    if (animating_.source() == nullptr || !bench_.may_edit())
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
