#include "ui/panels/motions_panel.h"

#include "core/animate/built_in_motions.h"
#include "ui/style/controls.h"

#include <QGridLayout>

namespace marrow::ui {
namespace {

QSlider* make_style_slider(const QString& name, const QString& tip, double low, double high, Animating& animating,
                           double MotionStyle::*member) {
    constexpr double steps = 20; // In each unit.
    QSlider* slider = make_slider(name, qRound(steps * low), qRound(steps * high), tip);
    slider->setValue(qRound(steps * animating.style().*member));
    slider->setTracking(false);
    QObject::connect(slider, &QSlider::valueChanged, &animating, [&animating, member](int value) {
        MotionStyle style = animating.style();
        style.*member = value / steps;
        animating.set_style(style);
    });
    return slider;
}

} // namespace

MotionsPanel::MotionsPanel(Workbench& bench, Animating& animating) {
    QVBoxLayout* column = make_column(this);
    column->addWidget(make_label(tr("See it move"), "heading"));
    auto* grid = new QGridLayout;
    grid->setSpacing(6);
    column->addLayout(grid);
    std::map<std::string, QPushButton*> buttons;
    for (const std::string& name : all_built_in_motions()) {
        const bool bends = name == range_of_motion;
        buttons[name] = make_button(
            to_qt(name), bends ? tr("Bend") : capitalised(name),
            bends ? tr("Bend each joint in turn") : tr("Add this motion as a clip, and play it"),
            [&animating, name] { animating.play_built_in(name); }, name == all_built_in_motions()[0]);
        buttons[name]->setParent(this);
    }
    column->addLayout(make_row({make_label(tr("Speed"), "hint"),
                                make_style_slider("motion_speed", tr("How fast these motions play"), slowest_motion,
                                                  fastest_motion, animating, &MotionStyle::speed),
                                make_label(tr("Stride"), "hint"),
                                make_style_slider("motion_stride", tr("How long a step, a wing beat or a wave is"),
                                                  shortest_stride, longest_stride, animating, &MotionStyle::stride)}));
    connect(&bench.document, &Document::project_changed, this, [=, this, &bench] {
        constexpr int columns = 3;
        const std::shared_ptr<const Rig> rig = bench.document.project().rig;
        const std::vector<std::string> suited = rig ? built_in_motions(*rig) : std::vector<std::string>();
        for (const auto& [name, button] : buttons) {
            const auto place = static_cast<int>(std::ranges::find(suited, name) - suited.begin());
            grid->removeWidget(button);
            if (place < count_of(suited))
                grid->addWidget(button, place / columns, place % columns);
            button->setHidden(place == count_of(suited));
        }
        setHidden(!rig);
    });
    hide();
}

} // namespace marrow::ui
