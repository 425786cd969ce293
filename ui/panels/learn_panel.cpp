#include "ui/panels/learn_panel.h"

#include "core/base/limits.h"
#include "ui/panels/examples_panel.h"
#include "ui/panels/learn_settings.h"
#include "ui/panels/plot.h"
#include "ui/style/controls.h"

#include <QCheckBox>
#include <QSpinBox>

#include <algorithm>

namespace marrow::ui {
namespace {

constexpr int fewest_on_slider = 2;
constexpr int most_on_slider = 48;

} // namespace

LearnPanel::LearnPanel(Workbench& bench, Learning& learning, Opening& opening)
    : bench_(bench), learning_(learning), plot_(new Plot(true)),
      slider_(make_slider("bone_count", fewest_on_slider, most_on_slider,
                          tr("More bones follow the examples more closely; fewer are easier to animate"))),
      count_(new QSpinBox), automatic_(new QCheckBox(tr("Auto"))), symmetric_(new QCheckBox(tr("Pair left and right"))),
      learn_(make_button("learn", {},
                         tr("Learn a new rig from nothing. Your edits are left behind, and Undo brings them back"),
                         [this] { learning_.learn(); })),
      refine_(make_button("refine", tr("Refine"), tr("Fit the rig to the examples again, around your edits and locks"),
                          [this] { learning_.refine(); })) {
    auto* examples = new ExamplesPanel(bench, learning, opening);
    plot_->setObjectName("count_plot");
    plot_->setFixedHeight(72);
    plot_->setToolTip(tr("The error for each number of bones, as a part of the character's size"));
    count_->setObjectName("bone_number");
    count_->setRange(1, max_bones);
    count_->setKeyboardTracking(false);
    automatic_->setObjectName("auto_count");
    automatic_->setToolTip(tr("Stop adding bones where they no longer help much"));
    symmetric_->setObjectName("symmetric");
    symmetric_->setToolTip(tr("Give both sides the same bones and weights, if the character is symmetric"));
    QPushButton* settings = make_button(
        "learn_settings", tr("More…"), tr("Skinning, sliding joints, body shape and other settings"), [this] {
            if (LearnSettings dialog(bench_.document.project(), this); dialog.exec() == QDialog::Accepted)
                learning_.change(tr("Change Settings"), dialog.applied_to(bench_.document.project()));
        });
    auto* lower = new QWidget;
    QVBoxLayout* controls = make_column(lower);
    controls->addLayout(make_row({make_label(tr("Bones"), "heading"), nullptr, automatic_, count_}));
    controls->addWidget(plot_);
    controls->addWidget(slider_);
    controls->addLayout(make_row({symmetric_, nullptr, settings}));
    controls->addLayout(make_row({learn_, refine_}));
    QVBoxLayout* column = make_column(this, 0);
    column->addWidget(examples, 1);
    column->addWidget(lower);

    pause_.setSingleShot(true);
    pause_.setInterval(60);
    connect(&pause_, &QTimer::timeout, this, [this] { learning_.set_bone_count(count_->value()); });
    connect(slider_, &QSlider::valueChanged, this, &LearnPanel::choose_count);
    connect(count_, &QSpinBox::valueChanged, this, &LearnPanel::choose_count);
    connect(automatic_, &QCheckBox::clicked, this,
            [this](bool on) { learning_.set_bone_count(on ? std::nullopt : std::optional(count_->value())); });
    connect(symmetric_, &QCheckBox::clicked, this, [this](bool on) {
        Project project = bench_.document.project();
        project.learning.symmetry = on ? Symmetry::Auto : Symmetry::Off;
        learning_.change(tr("Change Symmetry"), std::move(project));
    });
    connect(examples, &ExamplesPanel::measured, this,
            [this](double error) { plot_->set_mark(count_->value(), error); });
    connect(&learning, &Learning::curve_changed, this, &LearnPanel::refresh_plot);
    connect(&bench.document, &Document::project_changed, this, &LearnPanel::refresh);
    connect(&bench.solver, &TaskRunner::failed, this, &LearnPanel::refresh);
    refresh();
}

void LearnPanel::choose_count(int bones) {
    set_quietly(slider_, &QSlider::setValue, bones);
    set_quietly(count_, &QSpinBox::setValue, bones);
    automatic_->setChecked(false);
    plot_->set_mark(bones);
    learning_.preview_bone_count(bones);
    pause_.start();
}

void LearnPanel::refresh() {
    const Project& project = bench_.document.project();
    if (project.rig && !slider_->isSliderDown() && !pause_.isActive()) {
        const auto shapers = static_cast<int>(std::ranges::count_if(project.rig->skeleton, &Bone::shapes));
        const int bones = project.rig->bone_count() - (shapers < project.rig->bone_count() ? shapers : 0);
        set_quietly(slider_, &QSlider::setValue, bones);
        set_quietly(count_, &QSpinBox::setValue, bones);
        plot_->set_mark(bones);
    }
    automatic_->setChecked(!project.learning.bones);
    symmetric_->setChecked(project.learning.symmetry != Symmetry::Off);
    learn_->setText(bench_.document.played_examples().empty() ? tr("Learn") : tr("Learn Again"));
    for (QWidget* control : std::initializer_list<QWidget*>{slider_, count_, automatic_, symmetric_, learn_})
        control->setEnabled(learning_.can_learn());
    plot_->setVisible(learning_.can_plot());
    refine_->setEnabled(learning_.can_refine());
}

void LearnPanel::refresh_plot() {
    QPolygonF line;
    for (const auto& [bones, error] : learning_.curve()) {
        if (bones >= fewest_on_slider && bones <= most_on_slider)
            line << QPointF(bones, error);
    }
    plot_->set_line(line, std::pair(fewest_on_slider, most_on_slider));
}

} // namespace marrow::ui
