#include "ui/panels/morphs_panel.h"

#include "ui/style/controls.h"

#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QSlider>

namespace marrow::ui {
namespace {

constexpr float morph_ticks = 100;

} // namespace

MorphsPanel::MorphsPanel(Workbench& bench) : bench_(bench) {
    setObjectName("morphs");
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    hide();
    connect(&bench.document, &Document::rig_changed, this, &MorphsPanel::rebuild);
    connect(&bench.view, &ViewState::changed, this, &MorphsPanel::follow);
}

void MorphsPanel::rebuild() {
    std::vector<std::string> names;
    for (const MorphTarget& morph : *bench_.mesh().morphs)
        names.push_back(morph.name);
    if (std::exchange(names_, names) == names)
        return;
    sliders_.clear();
    auto* page = new QWidget;
    auto* form = new QFormLayout(page);
    form->addRow(make_row({make_label(tr("Shape keys"), "heading"), nullptr,
                           make_button("own_morphs", tr("Reset"), tr("Go back to the weights that the clip has"),
                                       [this] { bench_.view.set(&View::morph_weights, std::map<int, float>()); })}));
    for (int morph = 0; morph < count_of(names_); ++morph) {
        constexpr int name_pixels = 90;
        QSlider* slider = sliders_.emplace_back(make_slider(
            QString("morph_%1").arg(morph), 0, static_cast<int>(morph_ticks), to_qt(names_[morph]).toHtmlEscaped()));
        form->addRow(make_label(fontMetrics().elidedText(to_qt(names_[morph]), Qt::ElideMiddle, name_pixels)), slider);
        connect(slider, &QSlider::valueChanged, this, [this, morph](int value) {
            bench_.view.update([&](View& v) { v.morph_weights[morph] = static_cast<float>(value) / morph_ticks; });
        });
    }
    setWidget(page);
    constexpr int tallest = 220;
    setFixedHeight(std::min(tallest, page->sizeHint().height() + 2));
    setVisible(!names_.empty());
    follow();
}

void MorphsPanel::follow() {
    const std::vector<float> weights = bench_.morph_weights();
    for (std::size_t morph = 0; morph < std::min(weights.size(), sliders_.size()); ++morph)
        set_quietly(sliders_[morph], &QSlider::setValue, qRound(morph_ticks * std::clamp(weights[morph], 0.0F, 1.0F)));
}

} // namespace marrow::ui
