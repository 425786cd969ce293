#include "ui/panels/transfer_panel.h"

#include "core/io/landmark_file.h"
#include "ui/actions/choosing_files.h"
#include "ui/style/controls.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>

namespace marrow::ui {
namespace {

void save_landmarks(Workbench& bench, QWidget* parent) {
    const QString path = QFileDialog::getSaveFileName(parent, QObject::tr("Save Landmarks"), "landmarks.txt");
    if (path.isEmpty())
        return;
    bench.filer.start_unbroken(QObject::tr("Saving"),
                               [path, landmarks = bench.document.project().landmarks](RigObserver&) {
                                   write_landmarks(from_qt(path), landmarks);
                                   return TaskRunner::Finish();
                               });
}

QString describe_landmarks(const Transferring& transferring, bool has_rig) {
    const int pairs = count_of(transferring.landmarks());
    const auto result = transferring.result();
    const QString confidence =
        result ? QObject::tr("Confidence %1%. ").arg(qRound(100 * result->confidence)) : QString();
    if (pairs >= fewest_landmarks)
        return confidence + QObject::tr("%1 pairs.").arg(pairs);
    return (has_rig ? confidence : QObject::tr("Press Transfer. ")) +
           QObject::tr("Where it goes wrong, click the same place on both sides: hands, feet and head do best.");
}

} // namespace

TransferPanel::TransferPanel(Workbench& bench, Transferring& transferring, Opening& opening) {
    QLabel* source = make_label({}, "hint");
    QLabel* target = make_label({}, "hint");
    QLabel* state = make_label({}, "hint");
    state->setObjectName("confidence");
    const auto with_file = [this, &opening](const QString& title, void (Opening::*open)(const QString&)) {
        return [this, &opening, title, open] {
            if (const QStringList files = ask_for_files(this, title); !files.isEmpty())
                (opening.*open)(files[0]);
        };
    };
    QPushButton* suggest = make_button(
        "suggest", tr("Transfer"), tr("Match the two characters unaided, and move the rig over"),
        [&transferring] { transferring.suggest(); }, true);
    QPushButton* clear = make_button("clear_landmarks", tr("Clear"), tr("Remove all landmarks"),
                                     [&transferring] { transferring.set_landmarks(tr("Clear Landmarks"), {}); });
    QPushButton* save = make_button("save_landmarks", tr("Save…"), tr("Write the landmarks to a text file"),
                                    [this, &bench] { save_landmarks(bench, this); });
    QPushButton* load =
        make_button("load_landmarks", tr("Load…"), tr("Read landmarks from a text file"), [this, &opening] {
            if (const QString path = QFileDialog::getOpenFileName(this, tr("Load Landmarks")); !path.isEmpty())
                opening.open_landmarks(path);
        });
    auto* link = new QCheckBox(tr("Link the cameras"));
    link->setObjectName("link_cameras");
    link->setChecked(true);
    connect(link, &QCheckBox::toggled, this, &TransferPanel::link_toggled);
    auto* pointwise = new QCheckBox(tr("Place joints point by point"));
    pointwise->setToolTip(tr("Follows the surface's detail more closely, and its mistakes too"));
    connect(pointwise, &QCheckBox::toggled, &transferring, &Transferring::set_pointwise);

    QComboBox* route =
        make_choice("route", {tr("Whichever suits"), tr("Surface"), tr("Joints")},
                    tr("Surfaces suit bare shapes that are alike; joints suit dressed or stylised bodies"));
    connect(route, &QComboBox::activated, this, [&transferring, pointwise](int index) {
        const TransferRoute chosen =
            std::array{TransferRoute::Auto, TransferRoute::Surface, TransferRoute::Body}.at(index);
        pointwise->setEnabled(chosen != TransferRoute::Body);
        transferring.set_route(chosen);
    });

    QVBoxLayout* column = make_column(this);
    column->addWidget(make_label(tr("Source"), "heading"));
    column->addWidget(source);
    column->addWidget(make_button("open_source", tr("Open Rig…"), tr("A rigged glTF, FBX, Collada or project file"),
                                  with_file(tr("Open Source Rig"), &Opening::open_source)));
    column->addWidget(make_label(tr("Target"), "heading"));
    column->addWidget(target);
    column->addLayout(
        make_row({make_button("open_target", tr("Open Mesh…"), tr("A mesh or point cloud of a like creature"),
                              with_file(tr("Open Target Mesh"), &Opening::open_target)),
                  make_button("sample_target", tr("Sample Deer"), tr("Try it on the built-in deer"),
                              [&opening] { opening.open_transfer_sample(); })}));
    column->addWidget(make_label(tr("Landmarks"), "heading"));
    column->addWidget(state);
    QPushButton* garment =
        make_button("garment", tr("As Garment"), tr("The mesh is clothing that already sits on the source's body"),
                    [&transferring] { transferring.skin_garment(); });
    column->addLayout(make_row({suggest, garment}));
    column->addLayout(make_row({load, save, clear}));
    column->addLayout(make_row({make_label(tr("Match by"), "hint"), route}));
    column->addStretch();
    auto* body = new QCheckBox(tr("Show the body beneath a garment"));
    body->setObjectName("show_body");
    body->setToolTip(tr("It is red where it pokes through"));
    body->setChecked(bench.view->shows_body);
    connect(body, &QCheckBox::toggled, this, [&bench](bool on) { bench.view.set(&View::shows_body, on); });
    column->addWidget(body);
    column->addWidget(link);
    column->addWidget(pointwise);

    const auto refresh = [=, &bench, &transferring] {
        const ExampleSet& examples = bench.document.project().examples;
        const auto rig = transferring.source();
        source->setText(
            rig ? tr("A rig of %1 bones and %L2 vertices.").arg(rig->bone_count()).arg(rig->mesh.vertex_count())
                : tr("Open a rigged character, or learn one first."));
        const bool has_mesh = transferring.has_target() || (!rig && !examples.empty());
        target->setText(
            has_mesh ? tr("%1, %L2 vertices.").arg(to_qt(examples[0].short_name())).arg(examples.mesh().vertex_count())
                     : tr("Open the mesh that should get the rig."));
        state->setText(describe_landmarks(transferring, transferring.has_target() && bench.document.rig()));
        for (QPushButton* button : {suggest, garment, load})
            button->setEnabled(transferring.has_target());
        for (QPushButton* button : {save, clear})
            button->setEnabled(!transferring.landmarks().empty());
    };
    connect(&transferring, &Transferring::changed, this, refresh);
    refresh();
}

} // namespace marrow::ui
