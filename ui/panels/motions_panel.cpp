#include "ui/panels/motions_panel.h"

#include "core/animate/built_in_motions.h"
#include "ui/style/controls.h"

#include <QGridLayout>

namespace marrow::ui {

MotionsPanel::MotionsPanel(Workbench& bench, Animating& animating) {
    QVBoxLayout* column = make_column(this);
    column->addWidget(make_label(tr("See it move"), "heading"));
    auto* grid = new QGridLayout;
    grid->setSpacing(6);
    column->addLayout(grid);
    const std::array<std::tuple<std::string, QString, int>, 6> all{{{"walk", tr("Walk"), 0},
                                                                    {"run", tr("Run"), 1},
                                                                    {"trot", tr("Trot"), 1},
                                                                    {"idle", tr("Idle"), 2},
                                                                    {"wave", tr("Wave"), 4},
                                                                    {range_of_motion, tr("Bend"), 3}}};
    for (const auto& [name, text, place] : all) {
        QPushButton* button = make_button(
            to_qt(name), text,
            name == range_of_motion ? tr("Bend each joint in turn") : tr("Add this motion as a clip, and play it"),
            [&animating, name = name] { animating.play_built_in(name); }, place == 0);
        grid->addWidget(button, place / 3, place % 3);
        connect(&bench.document, &Document::project_changed, this, [&bench, button, name = name] {
            const std::shared_ptr<const Rig> rig = bench.document.project().rig;
            button->setHidden(!rig || std::ranges::count(built_in_motions(rig->body), name) == 0);
        });
    }
    connect(&bench.document, &Document::project_changed, this,
            [this, &bench] { setHidden(!bench.document.project().rig); });
    hide();
}

} // namespace marrow::ui
