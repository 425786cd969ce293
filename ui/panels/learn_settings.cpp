#include "ui/panels/learn_settings.h"

#include "core/base/limits.h"
#include "ui/style/controls.h"

#include <QDialogButtonBox>
#include <QFormLayout>
#include <QSpinBox>

namespace marrow::ui {

LearnSettings::LearnSettings(const Project& project, QWidget* parent) : QDialog(parent) {
    setWindowTitle(tr("Learning Settings"));
    auto* form = new QFormLayout(this);
    const auto choice = [&](const QString& label, QComboBox* box, int current,
                            const std::function<void(Project&, int)>& store) {
        box->setCurrentIndex(current);
        form->addRow(label, box);
        readers_.emplace_back([=](Project& p) { store(p, box->currentIndex()); });
    };
    const auto number = [&](const QString& label, const QString& tip, std::array<int, 3> low_high_current,
                            const std::function<void(Project&, int)>& store) {
        auto* box = new QSpinBox;
        box->setRange(low_high_current[0], low_high_current[1]);
        box->setValue(low_high_current[2]);
        box->setToolTip(tip);
        form->addRow(label, box);
        readers_.emplace_back([=, first = box->value()](Project& p) {
            if (box->value() != first) // A project's own number may be finer than the box's.
                store(p, box->value());
        });
        return box;
    };
    const LearnOptions& now = project.learning;
    choice(tr("Bones stand for"),
           make_choice("kind",
                       {tr("Pose"), tr("Body shape, sliding"), tr("Pose and body shape"), tr("Body shape, scaling")},
                       tr("Body shape needs several subjects, or different bodies in one pose")),
           project.bodies.scales ? 3 : static_cast<int>(project.bodies.kind), [](Project& p, int i) {
               p.bodies.kind = i == 3 ? RigKind::Shape : static_cast<RigKind>(i);
               p.bodies.scales = i == 3;
           });
    number(tr("Shape bones"), tr("For pose and body shape together, beside the pose bones"),
           {1, max_bones, project.bodies.shape_bones}, [](Project& p, int n) { p.bodies.shape_bones = n; });
    choice(tr("Joints"), make_choice("joints", {tr("Only turn"), tr("May slide")}, tr("Sliding suits cloth and faces")),
           now.free_joints ? 1 : 0, [](Project& p, int i) { p.learning.free_joints = i == 1; });
    number(tr("Bones on a vertex"), tr("Most game engines take four"), {1, max_influences, now.influences},
           [](Project& p, int n) { p.learning.influences = n; });
    choice(tr("Skinning"),
           make_choice("solve_for", {tr("Linear"), tr("Swing-twist")},
                       tr("Swing-twist keeps the volume of twisted limbs, and takes longer to solve")),
           now.skinning == Skinning::Linear ? 0 : 1,
           [](Project& p, int i) { p.learning.skinning = i == 0 ? Skinning::Linear : Skinning::SwingTwist; });
    number(tr("Keep the surface"),
           tr("Higher values match the surface's creases and curves more closely, and its position less"),
           {-1, 1000, static_cast<int>(now.surface_weight.value_or(-1))},
           [](Project& p, int n) { p.learning.surface_weight = n < 0 ? std::nullopt : std::optional<double>(n); })
        ->setSpecialValueText(tr("Default"));
    choice(tr("Start from"),
           make_choice("method", {tr("Spectral clusters (Hasler)"), tr("Merged patches (Schaefer)")},
                       tr("The first guess at the body's parts")),
           static_cast<int>(now.method), [](Project& p, int i) { p.learning.method = static_cast<Method>(i); });
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    form->addRow(buttons);
}

Project LearnSettings::applied_to(Project project) const {
    for (const auto& read : readers_)
        read(project);
    return project;
}

} // namespace marrow::ui
