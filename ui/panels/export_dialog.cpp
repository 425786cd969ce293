#include "ui/panels/export_dialog.h"

#include "core/base/limits.h"
#include "core/io/engines/frame_rate.h"
#include "core/io/export_losses.h"
#include "core/jobs/exporting.h"
#include "core/jobs/presets.h"
#include "ui/panels/lightening_dialog.h"
#include "ui/style/controls.h"

#include <QCheckBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QSettings>
#include <QSpinBox>

#include <algorithm>

namespace marrow::ui {
namespace {

QString in_last_export_folder(const QString& stem) {
    const QString folder = QSettings().value("export_folder").toString();
    return !folder.isEmpty() && QDir(folder).exists() ? QDir(folder).filePath(QFileInfo(stem).fileName()) : stem;
}

/// The index among `export_extensions`, or -1.
int format_of(const std::string& extension) {
    const auto found = std::ranges::find(export_extensions(), extension);
    return found == export_extensions().end() ? -1 : static_cast<int>(found - export_extensions().begin());
}

} // namespace

ExportDialog::ExportDialog(Project project, const QString& stem, QWidget* parent)
    : QDialog(parent), project_(std::move(project)), rig_(*project_.rig), form_(new QFormLayout(this)),
      preset_(make_choice("preset", {}, tr("Sets the format, axis, unit and weights that this program likes"))),
      format_(make_choice("format",
                          {tr("glTF, binary (.glb)"), tr("glTF, text (.gltf)"), tr("FBX (.fbx)"), tr("Collada (.dae)"),
                           tr("Maya script (.py)"), tr("A mesh for each key (.obj)"), tr("VRM 1.0 avatar (.vrm)"),
                           tr("Motion only (.bvh)")},
                          {})),
      names_(make_choice("export_names", {tr("As they are"), "Marrow", "Mixamo", "Unreal"}, {})),
      stance_(make_choice("export_stance", {tr("T-pose"), tr("A-pose"), tr("As it is")}, {})),
      influences_(new QSpinBox), root_motion_(new QCheckBox(tr("Root motion"))),
      root_turn_(new QCheckBox(tr("With its turns"))), twist_bones_(new QCheckBox(tr("Twist bones"))),
      face_bones_(new QCheckBox(tr("Eyes and jaw"))), springs_(new QCheckBox(tr("Springs"))), frame_rate_(new QSpinBox),
      terms_(new TermsForm(rig_.mesh.surface->metadata, [this] { show_losses(); })),
      path_(new QLineEdit(in_last_export_folder(stem))) {
    setWindowTitle(tr("Export"));
    setMinimumWidth(480);
    for (const ExportPreset& preset : export_presets)
        preset_->addItem(preset.name);
    influences_->setObjectName("influences");
    influences_->setRange(1, rig_.weights.limit());
    frame_rate_->setObjectName("frame_rate");
    frame_rate_->setRange(0, fastest_frame_rate);
    frame_rate_->setSpecialValueText(tr("As the clips have it"));
    path_->setObjectName("export_path");
    QPushButton* browse = make_button("browse", tr("Choose…"), {}, [this] {
        if (const QString chosen = QFileDialog::getSaveFileName(this, tr("Export To"), path(), {}, nullptr,
                                                                QFileDialog::DontConfirmOverwrite);
            !chosen.isEmpty())
            path_->setText(chosen);
    });
    QPushButton* confirm = make_button(
        "confirm_export", tr("Export"), {}, [this] { accept(); }, true);
    form_->setSpacing(9);
    form_->addRow(tr("For"), preset_);
    form_->addRow(tr("Format"), format_);
    space_.emplace(*form_);
    form_->addRow(tr("Bone names"), names_);
    form_->addRow(tr("Bind pose"), stance_);
    for (QWidget* choice : {names_, stance_})
        choice->setEnabled(rig_.body != BodyKind::Free);
    form_->addRow(tr("Bones on a vertex"), influences_);
    form_->addRow(tr("Mesh"), make_lightening_row());
    form_->addRow(tr("Add"), make_extras());
    form_->addRow(tr("Frames a second"), frame_rate_);
    form_->setRowVisible(frame_rate_, !rig_.clips.empty());
    form_->addRow(tr("Author"), terms_);
    path_->setMinimumWidth(40 * fontMetrics().averageCharWidth());
    form_->addRow(tr("File"), make_row({path_, browse}));
    losses_ = make_label({}, "hint");
    losses_->setObjectName("losses");
    losses_->setWordWrap(true);
    form_->addRow(losses_);
    form_->setSizeConstraint(QLayout::SetMinimumSize);
    connect(influences_, &QSpinBox::valueChanged, this, &ExportDialog::show_losses);
    form_->addRow(make_row({nullptr, make_button("cancel_export", tr("Cancel"), {}, [this] { reject(); }), confirm}));
    confirm->setDefault(true);

    connect(preset_, &QComboBox::currentIndexChanged, this, &ExportDialog::apply_preset);
    connect(format_, &QComboBox::currentIndexChanged, this, &ExportDialog::apply_format);
    connect(path_, &QLineEdit::textChanged, this, [this](const QString& text) {
        if (const int format = format_of(extension_of(from_qt(text))); format >= 0)
            format_->setCurrentIndex(format);
    });
    preset_->setCurrentIndex(std::max(0, preset_->findText(QSettings().value("export_preset").toString())));
    apply_preset(preset_->currentIndex());
    path_->setFocus();
}

QLayout* ExportDialog::make_lightening_row() {
    QLabel* chosen = make_label(lightening_text(lightening_));
    QPushButton* button =
        make_button("lighten", tr("Reduce and Bake…"), tr("Make it light enough for a game"), [=, this] {
            LighteningDialog dialog(project_, lightening_, this);
            if (dialog.exec() == QDialog::Accepted)
                chosen->setText(lightening_text(lightening_ = dialog.options()));
        });
    button->setEnabled(!rig_.mesh.triangles().empty());
    return make_row({chosen, nullptr, button});
}

QLayout* ExportDialog::make_extras() {
    root_motion_->setToolTip(tr("A bone on the ground that carries the character's travel"));
    root_turn_->setToolTip(tr("That bone also turns as the character does"));
    twist_bones_->setToolTip(tr("Helper bones that keep a twisted limb from thinning in a game engine"));
    face_bones_->setToolTip(tr("Bones for the eyeballs, and for a jaw that can open, if it has them"));
    springs_->setToolTip(tr("Let hair, tails, ears, capes and skirts swing"));
    root_turn_->setEnabled(false);
    connect(root_motion_, &QCheckBox::toggled, root_turn_, &QWidget::setEnabled);
    face_bones_->setEnabled(rig_.body != BodyKind::Free);
    auto* grid = new QGridLayout;
    grid->addWidget(root_motion_, 0, 0);
    grid->addWidget(root_turn_, 0, 1);
    for (QCheckBox* box : {twist_bones_, face_bones_, springs_})
        grid->addWidget(box, 1, grid->count() - 2);
    return grid;
}

bool ExportDialog::is_vrm() const {
    return export_extensions().at(format_->currentIndex()) == ".vrm";
}

void ExportDialog::apply_preset(int index) {
    const ExportPreset& preset = export_presets.at(index);
    format_->setCurrentIndex(format_of(preset.extension));
    apply_format();
    const ExportOptions liked = preset_options(preset, rig_, preset.extension);
    space_->set_space(liked.space);
    influences_->setValue(liked.influences);
    root_motion_->setChecked(liked.root_motion);
    twist_bones_->setChecked(liked.twist_bones);
    face_bones_->setChecked(liked.face_bones);
    springs_->setChecked(liked.springs);
    names_->setCurrentIndex(liked.naming ? 1 + static_cast<int>(*liked.naming) : 0);
    stance_->setCurrentIndex(static_cast<int>(liked.stance));
    show_losses();
}

void ExportDialog::apply_format() {
    if (path() != path_->text())
        path_->setText(path());
    const bool is_gltf = is_gltf_extension(export_extensions().at(format_->currentIndex()));
    space_->set_enabled(!is_gltf);
    if (is_gltf)
        space_->set_space({});
    form_->setRowVisible(terms_, is_vrm());
    form_->setRowVisible(stance_, !is_vrm());
    show_losses();
}

void ExportDialog::show_losses() {
    const Path name = from_qt(path()).filename();
    QStringList lines;
    for (const std::string& warning : export_losses(rig_, name, options()))
        lines.append(to_qt(warning));
    for (const std::string& warning : project_.reading_warnings)
        lines.append(to_qt(warning));
    if (const std::string advice = preset_advice(export_presets.at(std::max(0, preset_->currentIndex())), rig_);
        !advice.empty())
        lines.append(to_qt(advice));
    losses_->setText(lines.join('\n'));
    losses_->setVisible(!lines.isEmpty());
}

QString ExportDialog::path() const {
    Path chosen = from_qt(path_->text().trimmed());
    const int format = format_of(extension_of(chosen));
    if (format >= 0 && format != format_->currentIndex())
        chosen.replace_extension();
    return to_qt(format == format_->currentIndex() ? chosen
                                                   : chosen += export_extensions().at(format_->currentIndex()));
}

ExportOptions ExportDialog::options() const {
    return {.space = space_->space(),
            .influences = influences_->value(),
            .root_motion = root_motion_->isChecked(),
            .twist_bones = twist_bones_->isChecked(),
            .naming = names_->currentIndex() > 0 ? std::optional(static_cast<Naming>(names_->currentIndex() - 1))
                                                 : std::nullopt,
            .stance = is_vrm() ? Stance::Keep : static_cast<Stance>(stance_->currentIndex()),
            .root_turn = root_motion_->isChecked() && root_turn_->isChecked(),
            .skeleton = export_presets.at(std::max(0, preset_->currentIndex())).skeleton,
            .face_bones = face_bones_->isChecked(),
            .springs = springs_->isChecked(),
            .frame_rate = frame_rate_->value(),
            .author = is_vrm() ? terms_->author() : "",
            .terms = is_vrm() ? terms_->terms() : AvatarTerms()};
}

QString ExportDialog::file_in_the_way() const {
    for (const Path& target : export_paths(project_, from_qt(path()))) {
        if (const QFileInfo file(to_qt(target)); file.exists())
            return file.fileName();
        if (const QFileInfo first_key(to_qt(Path(target).replace_extension()) + "-0001.obj");
            extension_of(target) == ".obj" && first_key.exists())
            return first_key.fileName();
    }
    return {};
}

void ExportDialog::accept() {
    if (is_vrm() && terms_->lacks_author())
        return terms_->findChild<QLineEdit*>()->setFocus(); // The line under the file says why.
    if (const QString old = file_in_the_way();
        !old.isEmpty() &&
        QMessageBox::question(this, tr("Export"), tr("%1 exists. Replace it?").arg(old)) != QMessageBox::Yes)
        return;
    QSettings().setValue("export_preset", preset_->currentText());
    QSettings().setValue("export_folder", QFileInfo(path()).absolutePath());
    terms_->remember();
    QDialog::accept();
}

} // namespace marrow::ui
