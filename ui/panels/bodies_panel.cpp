#include "ui/panels/bodies_panel.h"

#include "ui/style/controls.h"

#include <QFormLayout>

namespace marrow::ui {
namespace {

constexpr int build_ticks = 100;
/// In standard deviations, which takes in some 95 bodies in 100.
constexpr int most_deviations = 2;

std::vector<double> values_of(const std::vector<QSlider*>& sliders) {
    std::vector<double> values;
    values.reserve(sliders.size());
    for (const QSlider* slider : sliders)
        values.push_back(1.0 * slider->value() / build_ticks);
    return values;
}

} // namespace

BodiesPanel::BodiesPanel(Workbench& bench) : bench_(bench) {
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setMinimumHeight(200);
    hide();
    connect(&bench.document, &Document::project_changed, this, &BodiesPanel::rebuild);
    connect(&bench.document, &Document::replaced, this, [this] {
        names_.clear();
        rebuild();
    });
}

void BodiesPanel::rebuild() {
    const ShapeSpace& space = bench_.shape_space();
    setVisible(!space.empty());
    if (std::exchange(names_, space.names()) == space.names())
        return;
    if (!bench_.view->body_shares.empty())
        bench_.view.set(&View::body_shares, std::vector<double>());
    shares_.clear();
    deviations_.clear();
    auto* page = new QWidget;
    auto* form = new QFormLayout(page);
    const auto add = [&](std::vector<QSlider*>& list, const QString& label, QSlider* slider) {
        form->addRow(make_label(label), list.emplace_back(slider));
        connect(slider, &QSlider::valueChanged, this, &BodiesPanel::apply);
    };
    form->addRow(make_row({make_label(tr("Body"), "heading"), nullptr,
                           make_button("own_body", tr("Reset"), tr("Go back to the body that the clip has"), [this] {
                               for (QSlider* slider : findChildren<QSlider*>())
                                   set_quietly(slider, &QSlider::setValue, 0);
                               bench_.view.set(&View::body_shares, std::vector<double>());
                           })}));
    for (int k = 0; k < space.direction_count(); ++k)
        add(deviations_, tr("Trait %1").arg(k + 1),
            make_slider(QString("trait_%1").arg(k), -most_deviations * build_ticks, most_deviations * build_ticks,
                        tr("One of the main ways in which the bodies differ")));
    for (const std::string& name : names_)
        add(shares_, to_qt(name).left(12),
            make_slider("body_" + to_qt(name), 0, build_ticks, tr("How much of this subject's build")));
    setWidget(page);
}

void BodiesPanel::apply() {
    bench_.view.update([&](View& v) {
        v.body_shares = values_of(shares_);
        v.body_deviations = values_of(deviations_);
    });
}

} // namespace marrow::ui
