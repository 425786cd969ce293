#include "ui/panels/motion_dialog.h"

#include "core/fit/fit_motion.h"
#include "ui/actions/fitting.h"
#include "ui/style/controls.h"

#include <QDialog>
#include <QFileDialog>
#include <QFormLayout>
#include <QLineEdit>

namespace marrow::ui {

void ask_to_fit_motion(Workbench& bench, QWidget* parent) {
    QDialog dialog(parent);
    dialog.setWindowTitle(QObject::tr("Fit Motion"));
    dialog.setMinimumWidth(520);
    auto* frames = new QLineEdit;
    frames->setObjectName("frames");
    frames->setPlaceholderText(QObject::tr("A folder, an animated file, or a name like walk_###.ply"));
    auto* landmarks = new QLineEdit;
    landmarks->setPlaceholderText(QObject::tr("Optional, for the first frame"));
    QSlider* smoothing =
        make_slider("smoothing", 0, 100, QObject::tr("Steadies a jittery capture, and softens quick moves"));
    const auto chooser = [&](QLineEdit* into, const QString& text, bool folder) {
        return make_button({}, text, {}, [&dialog, into, folder] {
            if (const QString chosen =
                    folder ? QFileDialog::getExistingDirectory(&dialog) : QFileDialog::getOpenFileName(&dialog);
                !chosen.isEmpty())
                into->setText(chosen);
        });
    };
    QPushButton* fit = make_button(
        "confirm_fit", QObject::tr("Fit"), {}, [&] { dialog.accept(); }, true);
    auto* form = new QFormLayout(&dialog);
    form->addRow(make_label(QObject::tr("Poses the rig to each frame of a capture, as a new clip. The frames may be "
                                        "meshes or point clouds, with any vertices."),
                            "hint"));
    form->addRow(QObject::tr("Frames"), make_row({frames, chooser(frames, QObject::tr("Folder…"), true),
                                                  chooser(frames, QObject::tr("File…"), false)}));
    form->addRow(QObject::tr("Landmarks"), make_row({landmarks, chooser(landmarks, QObject::tr("File…"), false)}));
    form->addRow(QObject::tr("Smoothing"), smoothing);
    form->addRow(make_row({nullptr, make_button({}, QObject::tr("Cancel"), {}, [&] { dialog.reject(); }), fit}));
    fit->setDefault(true);
    fit->setEnabled(false);
    QObject::connect(frames, &QLineEdit::textChanged, fit,
                     [fit](const QString& text) { fit->setEnabled(!text.isEmpty()); });
    if (dialog.exec() == QDialog::Accepted)
        start_fitting(bench, {frames->text()}, smoothing->value() / 100.0, landmarks->text());
}

} // namespace marrow::ui
