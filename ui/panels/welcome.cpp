#include "ui/panels/welcome.h"

#include "ui/actions/choosing_files.h"
#include "ui/actions/recent_files.h"
#include "ui/style/controls.h"
#include "ui/style/theme.h"

namespace marrow::ui {

Welcome::Welcome(Opening& opening) {
    auto* logo = new QLabel;
    logo->setPixmap(icon("logo", accent_colour).pixmap(QSize(84, 84), devicePixelRatioF()));
    QLabel* pitch = make_label(tr("Drop in your character: one mesh, a folder of poses, or raw scans.\nMarrow rigs it, "
                                  "and one click makes it walk."),
                               "hint");
    pitch->setAlignment(Qt::AlignCenter);
    pitch->setWordWrap(false);
    QPushButton* person = make_button(
        "open_person", tr("Try a Person"), tr("One mesh, to rig and to see walk"),
        [&opening] { opening.open_person_sample(); }, true);
    QPushButton* sample =
        make_button("open_sample", tr("Try a Fox"), tr("Ten poses of a fox, to learn a free skeleton from"),
                    [&opening] { opening.open_sample(); });
    QPushButton* dragon = make_button("open_dragon", tr("Try a Dragon"), tr("One mesh with wings, to see walk and fly"),
                                      [&opening] { opening.open_dragon_sample(); });
    QPushButton* scans =
        make_button("open_scans", tr("Try Raw Scans"), tr("Six scans of one figure, to make one rig of"),
                    [&opening] { opening.open_scans_sample(); });
    QPushButton* folder =
        make_button("welcome_folder", tr("Open Folder…"), tr("A folder of poses, or of subjects' folders"),
                    [this, &opening] { opening.open(ask_for_folder(this, tr("Open Folder"))); });
    QPushButton* files =
        make_button("welcome_files", tr("Open Files…"), tr("Poses, one mesh, a rigged file or a project"),
                    [this, &opening] { opening.open(ask_for_files(this, tr("Open"))); });

    QVBoxLayout* column = make_column(this);
    column->addStretch(3);
    for (QLabel* label : {logo, make_label(tr("Marrow"), "title"), pitch})
        column->addWidget(label, 0, Qt::AlignHCenter);
    column->addSpacing(22);
    column->addLayout(make_row({nullptr, person, dragon, sample, scans, nullptr}, 10));
    column->addLayout(make_row({nullptr, files, folder, nullptr}, 10));
    column->addSpacing(22);
    for (const QStringList& paths : recent_files().mid(0, 4)) {
        auto* link = new QToolButton;
        link->setText(recent_title(paths).replace('&', "&&"));
        link->setToolTip(paths.value(0).toHtmlEscaped());
        connect(link, &QToolButton::clicked, this, [&opening, paths] { opening.open(paths); });
        column->addWidget(link, 0, Qt::AlignHCenter);
    }
    column->addStretch(4);
}

} // namespace marrow::ui
