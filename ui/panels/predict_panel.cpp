#include "ui/panels/predict_panel.h"

#include "ui/style/controls.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>

namespace marrow::ui {

PredictPanel::PredictPanel(Workbench& bench, Predicting& predicting) {
    constexpr int steps = 20;
    QLabel* hint = make_label({}, "hint");
    QSlider* detail = make_slider("detail", 0, steps, tr("From a few long bones to many short ones"));
    detail->setTracking(false);
    detail->setPageStep(steps / 4);
    const auto run = [&predicting, detail] { predicting.predict(1.0 * detail->value() / steps); };
    QPushButton* predict = make_button("predict", tr("Predict Skeleton"),
                                       tr("Guess joints, bones and weights from the shape alone"), run, true);
    auto* glow = new QCheckBox(tr("Show the network's guesses"));
    glow->setObjectName("show_probabilities");
    glow->setChecked(bench.view->shows_probabilities);
    glow->setToolTip(tr("Orange where a joint is likely, blue where a bone is"));
    QComboBox* model =
        make_choice("model", {tr("Marrow's network"), tr("Distance field alone"), tr("Another network…")},
                    tr("Where the joints come from"));
    connect(model, &QComboBox::activated, this, [=, this, &predicting](int index) {
        const QString file =
            index == 2 ? QFileDialog::getOpenFileName(this, tr("Open Network"), {}, tr("Networks (*.net)")) : QString();
        if (index == 2 && file.isEmpty())
            model->setCurrentIndex(0);
        predicting.model = model->currentIndex() == 0 ? std::nullopt : std::optional(from_qt(file));
        run();
    });
    connect(detail, &QSlider::valueChanged, this, run);
    connect(glow, &QCheckBox::toggled, this, [&bench](bool on) { bench.view.set(&View::shows_probabilities, on); });

    QVBoxLayout* column = make_column(this);
    column->addWidget(make_label(tr("One mesh, no poses"), "heading"));
    column->addWidget(hint);
    column->addWidget(predict);
    column->addWidget(make_label(tr("Detail"), "heading"));
    column->addWidget(detail);
    column->addLayout(make_row({make_label(tr("Coarse"), "hint"), nullptr, make_label(tr("Fine"), "hint")}));
    column->addWidget(model);
    column->addWidget(glow);
    column->addStretch();

    const auto refresh = [=, &bench] {
        const Project& project = bench.document.project();
        const bool has_mesh = !project.examples.empty();
        hint->setText(has_mesh ? tr("Marrow can guess a skeleton for %1. It should stand upright; if it does not, use "
                                    "Edit ▸ Up Axis and Unit.")
                                     .arg(to_qt(project.examples[0].short_name()))
                               : tr("Open one mesh of a character that stands upright."));
        set_quietly(detail, &QSlider::setValue, qRound(project.detail * steps));
        predict->setEnabled(has_mesh);
        detail->setEnabled(has_mesh);
        glow->setEnabled(has_mesh);
        model->setEnabled(has_mesh);
    };
    connect(&bench.document, &Document::project_changed, this, refresh);
    refresh();
}

} // namespace marrow::ui
