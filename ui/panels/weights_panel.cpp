#include "ui/panels/weights_panel.h"

#include "ui/style/controls.h"

#include <QDoubleSpinBox>

namespace marrow::ui {
namespace {

QDoubleSpinBox* make_weight_box(const char* name, double value, const QString& tip) {
    auto* box = new QDoubleSpinBox;
    box->setObjectName(name);
    box->setRange(0, 1);
    box->setSingleStep(0.05);
    box->setValue(value);
    box->setToolTip(tip);
    return box;
}

} // namespace

WeightsPanel::WeightsPanel(Workbench& bench, Weighting& weighting) {
    setObjectName("floating");
    setAttribute(Qt::WA_NoMousePropagation); // A click beside a button is none on the character.
    QComboBox* unit = make_choice("skin_unit", {tr("Click a piece"), tr("Click an object"), tr("Click a bone's skin")},
                                  tr("What a click on the skin selects"));
    connect(unit, &QComboBox::currentIndexChanged, this,
            [&bench](int index) { bench.view.set(&View::skin_unit, static_cast<SkinUnit>(index)); });
    QDoubleSpinBox* weight = make_weight_box("weight_value", 0.5, tr("The weight to set"));
    QDoubleSpinBox* least = make_weight_box("prune_value", 0.05, tr("Lighter weights are pruned"));
    auto* edits = new QWidget;
    QVBoxLayout* buttons = make_column(edits, 0);
    buttons->setSpacing(4);
    buttons->addWidget(make_button("flood", tr("Flood"), tr("Give all of it to the selected bone"),
                                   [&weighting] { weighting.set_weight(1); }));
    buttons->addLayout(
        make_row({make_button("set_weight", tr("Set"), tr("Give the selected bone this weight there"),
                              [=, &weighting] { weighting.set_weight(static_cast<float>(weight->value())); }),
                  weight},
                 4));
    buttons->addLayout(make_row({make_button("prune", tr("Prune"), tr("Take out the weights below this"),
                                             [=, &weighting] { weighting.prune(static_cast<float>(least->value())); }),
                                 least},
                                4));
    buttons->addLayout(
        make_row({make_button("smooth", tr("Smooth"), tr("Even out the weights"), [&weighting] { weighting.smooth(); }),
                  make_button("mirror_weights", tr("Mirror"), tr("Copy these weights to the other side"),
                              [&weighting] { weighting.mirror(); })},
                 4));
    buttons->addWidget(make_button("from_beneath", tr("Copy from Beneath"), tr("Move it as the skin beneath it moves"),
                                   [&weighting] { weighting.copy_from_beneath(); }));
    QVBoxLayout* column = make_column(this, 6);
    column->addWidget(unit);
    column->addWidget(edits);
    const auto refresh = [=, this, &bench] {
        setVisible(bench.view->tool == ToolKind::Skin);
        edits->setEnabled(bench.view->selection != nullptr);
    };
    connect(&bench.view, &ViewState::changed, this, refresh);
    hide();
}

} // namespace marrow::ui
