#include "ui/panels/bone_map_dialog.h"

#include "core/base/error.h"
#include "core/io/motion/motion_files.h"
#include "ui/style/controls.h"

#include <QComboBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QMessageBox>
#include <QScrollArea>
#include <QTextDocument>

namespace marrow::ui {

BoneMapDialog::BoneMapDialog(const Skeleton& rig, const MotionSource& source, const BoneMap& map, QWidget* parent)
    : QDialog(parent) {
    setWindowTitle(tr("Bone Map"));
    resize(440, 560);
    QStringList names{tr("(follows its parent)")};
    for (const Bone& bone : source.skeleton)
        names.append(to_qt(bone.name));
    auto* rows = new QWidget;
    auto* form = new QFormLayout(rows);
    for (const Bone& bone : rig)
        form->addRow(make_label(to_qt(bone.name)),
                     choices_[bone.name] = make_choice("map_" + to_qt(bone.name), names, {}));
    auto* scroll = new QScrollArea;
    scroll->setWidgetResizable(true);
    scroll->setWidget(rows);
    QVBoxLayout* column = make_column(this);
    column->addWidget(make_label(tr("Each bone of the rig, and the bone of the motion that moves it."), "hint"));
    column->addWidget(scroll);
    QPushButton* apply = make_button(
        "apply_map", tr("Apply"), {}, [this] { accept(); }, true);
    column->addLayout(make_row({make_button("load_map", tr("Load…"), {}, [this] { use_file(false); }),
                                make_button("save_map", tr("Save…"), {}, [this] { use_file(true); }), nullptr,
                                make_button("cancel_map", tr("Cancel"), {}, [this] { reject(); }), apply}));
    apply->setDefault(true);
    show_map(map);
}

BoneMap BoneMapDialog::map() const {
    BoneMap chosen;
    for (const auto& [name, choice] : choices_) {
        if (choice->currentIndex() > 0)
            chosen[name] = choice->currentText().toStdString();
    }
    return chosen;
}

void BoneMapDialog::show_map(const BoneMap& map) {
    for (const auto& [name, choice] : choices_)
        choice->setCurrentIndex(map.contains(name) ? std::max(0, choice->findText(to_qt(map.at(name)))) : 0);
}

void BoneMapDialog::use_file(bool saves) {
    const QString filter = tr("Bone maps (*.json)");
    const QString path = saves ? QFileDialog::getSaveFileName(this, tr("Save Bone Map"), "bone-map.json", filter)
                               : QFileDialog::getOpenFileName(this, tr("Load Bone Map"), {}, filter);
    if (path.isEmpty())
        return;
    try {
        if (saves)
            return write_file(from_qt(path), bone_map_text(map()));
        const BoneMap read = read_bone_map(from_qt(path));
        show_map(read);
        if (const std::size_t unknown = read.size() - map().size(); unknown > 0)
            QMessageBox::warning(this, tr("Bone Map"),
                                 tr("%1 of its pairs name bones that these skeletons lack.").arg(unknown));
    } catch (const Error& error) {
        QMessageBox::warning(this, tr("Bone Map"), Qt::convertFromPlainText(QString::fromUtf8(error.what())));
    }
}

} // namespace marrow::ui
