#include "ui/panels/rig_panel.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/autorig.h"
#include "core/base/limits.h"
#include "core/jobs/placing.h"
#include "ui/panels/examples_panel.h"
#include "ui/style/controls.h"

#include <QCheckBox>
#include <QComboBox>
#include <QGridLayout>
#include <QSlider>
#include <QSpinBox>

namespace marrow::ui {
namespace {

std::vector<std::pair<QString, std::optional<BodyKind>>> bodies() {
    std::vector<std::pair<QString, std::optional<BodyKind>>> all{{QObject::tr("Auto"), std::nullopt}};
    for (const BodyPlan& plan : standard_plans())
        all.emplace_back(capitalised(plan.name), plan.kind);
    all.emplace_back(QObject::tr("Free"), BodyKind::Free);
    return all;
}

/// Those that a count asks for. The face's, the twist bones and the artist's own come on top.
int counted_bones(const Rig& rig) {
    return static_cast<int>(std::ranges::count_if(
               rig.skeleton,
               [](const Bone& bone) { return !bone.is_added && group_of(bone.role.part) != PartGroup::Face; })) -
           count_of(rig.twist_drivers);
}

/// The fewest bones that a new rig of this kind can have.
int fewest_bones(const Rig& rig) {
    if (rig.body == BodyKind::Free)
        return 1;
    const auto is_needed = [](const Bone& bone) { return is_standard(bone.role) && !bone.is_added; };
    return std::max(1, static_cast<int>(std::ranges::count_if(rig.skeleton, is_needed) +
                                        std::ranges::count_if(rig.removed_roles, is_standard)));
}

std::vector<std::pair<QString, std::optional<Vec3>>> directions() {
    std::vector<std::pair<QString, std::optional<Vec3>>> all{{QObject::tr("Auto"), std::nullopt}};
    for (int axis = 0; axis < 3; ++axis) {
        for (const Vec3& direction : {Vec3(Vec3::Unit(axis)), Vec3(-Vec3::Unit(axis))})
            all.emplace_back(to_qt(direction_name(direction)), direction);
    }
    return all;
}

template <class Value>
bool is_same(const Value& a, const Value& b) {
    return a == b;
}

/// A project's directions turn with the character, and the choices name the axes that it came with.
template <class Value>
Value turned(const Value& value, const Transform& /*motion*/) {
    return value;
}

std::optional<Vec3> turned(const std::optional<Vec3>& direction, const Transform& motion) {
    return direction ? std::optional<Vec3>(motion.linear() * *direction) : std::nullopt;
}

/// Within 45 degrees, as a direction in an old project may be a little off its axis.
bool is_same(const std::optional<Vec3>& a, const std::optional<Vec3>& b) {
    return a && b ? a->dot(*b) > 0.7 : a.has_value() == b.has_value();
}

} // namespace

RigPanel::RigPanel(Workbench& bench, Rigging& rigging, Marking& marking, Learning& learning, Opening& opening)
    : bench_(bench), rigging_(rigging) {
    auto* examples = new ExamplesPanel(bench, learning, opening);
    connect(&rigging, &Rigging::scan_fitted, examples, &ExamplesPanel::show_gap);
    QLabel* summary = make_label({}, "hint");
    summary->setObjectName("rig_summary");
    QPushButton* rig = make_button("rig", {}, tr("Find the body and rig it anew. Your edits and clips are kept"),
                                   [this] { rigging_.rig(tr("Rig"), bench_.document.project()); });
    QPushButton* markers =
        make_button("markers", tr("Markers"), tr("Point out the joints that Marrow got wrong"), [this, &marking] {
            if (bench_.view->tool != ToolKind::Markers)
                return marking.show();
            bench_.view.set(&View::tool, ToolKind::Select);
            Q_EMIT bench_.moved();
        });
    auto* lower = new QWidget;
    QVBoxLayout* controls = make_column(lower);
    controls->addWidget(make_label(tr("Character"), "heading"));
    controls->addWidget(summary);
    controls->addLayout(make_options());
    controls->addLayout(make_count());
    controls->addLayout(make_detail());
    controls->addLayout(make_row({markers, rig}));
    QVBoxLayout* column = make_column(this, 0);
    column->addWidget(examples, 1);
    column->addWidget(lower);
    column->addStretch();
    connect(&bench.view, &ViewState::changed, markers,
            [=, this] { markers->setText(bench_.view->tool == ToolKind::Markers ? tr("Done") : tr("Markers")); });
    keep_fresh([=, this] {
        const Project& project = bench_.document.project();
        examples->setHidden(project.examples.size() < 2 && project.scans.empty());
        summary->setText(!rigging_.summary().isEmpty() ? rigging_.summary()
                         : project.rig                 ? tr("It has a rig of %1 bones.").arg(project.rig->bone_count())
                                                       : tr("No rig yet."));
        rig->setText(project.rig ? tr("Rig Again") : tr("Rig"));
    });
}

void RigPanel::keep_fresh(const std::function<void()>& refresh) {
    connect(&bench_.document, &Document::project_changed, this, refresh);
    connect(&bench_.solver, &TaskRunner::failed, this, refresh);
    connect(&rigging_, &Rigging::changed, this, refresh);
    connect(&bench_, &Workbench::moved, this, refresh);
    refresh();
}

template <class Value>
QWidget* RigPanel::make_option(const char* name, const QString& tip, Value RiggingOptions::*member,
                               const std::vector<std::pair<QString, Value>>& choices) {
    QComboBox* choice = make_choice(name, {}, tip);
    for (const auto& [text, value] : choices)
        choice->addItem(text);
    connect(choice, &QComboBox::activated, this, [=, this](int index) {
        if constexpr (std::is_same_v<Value, Naming>) { // Names need no new rig, so the edits stay.
            Project project = bench_.document.project();
            project.rigging.emplace(project.rigging_options()).naming = choices[index].second;
            if (project.rig && creature_plan_of(project.rig->skeleton))
                project = with_bone_names(std::move(project), choices[index].second);
            bench_.document.commit(tr("Rename Bones"), std::move(project));
        } else {
            rigging_.change(tr("Change Rigging"), [&](Project& project, RiggingOptions& options) {
                options.*member = turned(choices[index].second, project.standing);
                if (options.up && options.front && std::abs(options.up->dot(*options.front)) > 0.7)
                    (std::string_view(name) == "up" ? options.front : options.up).reset();
            });
        }
    });
    keep_fresh([=, this] {
        const Project& project = bench_.document.project();
        const Value now = turned(project.rigging_options().*member, project.standing.inverse());
        choice->setCurrentIndex(static_cast<int>(
            std::ranges::find_if(choices, [&](const auto& entry) { return is_same(entry.second, now); }) -
            choices.begin()));
    });
    return choice;
}

QLayout* RigPanel::make_options() {
    using Options = RiggingOptions;
    const std::array<std::pair<QString, QWidget*>, 8> options{
        {{tr("Body"), make_option("body", tr("Which standard skeleton it gets"), &Options::body, bodies())},
         {tr("Stance"),
          make_option<Stance>("stance", tr("The pose that it is bound in"), &Options::stance,
                              {{tr("T-pose"), Stance::T}, {tr("A-pose"), Stance::A}, {tr("As it is"), Stance::Keep}})},
         {tr("Up"), make_option("up", tr("The axis that was up when it was opened"), &Options::up, directions())},
         {tr("Front"),
          make_option("front", tr("The axis that it faced when it was opened"), &Options::front, directions())},
         {tr("Names"),
          make_option<Naming>("names", tr("How the bones are named"), &Options::naming,
                              {{"Marrow", Naming::Marrow}, {"Mixamo", Naming::Mixamo}, {"Unreal", Naming::Unreal}})},
         {tr("Fingers"),
          make_option<Fingers>("fingers", tr("Bones for the fingers"), &Options::fingers,
                               {{tr("Auto"), Fingers::Auto}, {tr("On"), Fingers::On}, {tr("Off"), Fingers::Off}})},
         {tr("Face"), make_option<bool>("face_bones", tr("Bones for the eyeballs, and for a jaw that can open"),
                                        &Options::face_bones, {{tr("No bones"), false}, {tr("Eyes and jaw"), true}})},
         {tr("Fused limbs"),
          make_option<bool>("separate_limbs", tr("Whether a hand is cut from the thigh that it is fused to"),
                            &Options::separates_limbs, {{tr("Leave"), false}, {tr("Cut apart"), true}})}}};
    auto* grid = new QGridLayout;
    grid->setVerticalSpacing(2);
    for (int index = 0; index < count_of(options); ++index) {
        grid->addWidget(make_label(options[index].first, "hint"), index / 2 * 2, index % 2);
        grid->addWidget(options[index].second, index / 2 * 2 + 1, index % 2);
    }
    return grid;
}

QLayout* RigPanel::make_count() {
    constexpr int most_on_slider = 80; // Fingers, and a skirt or a tail.
    const QString tip = tr("The number of bones, with the fingers and the extra ones");
    QSlider* slider = make_slider("rig_bone_slider", 1, most_on_slider, tip);
    slider->setTracking(false);
    auto* bones = new QSpinBox;
    bones->setObjectName("rig_bones");
    bones->setKeyboardTracking(false);
    bones->setToolTip(tip);
    auto* automatic = new QCheckBox(tr("Auto"));
    automatic->setObjectName("rig_auto_bones");
    automatic->setToolTip(tr("As many bones as the character needs, at this detail"));
    const auto set_count = [this](std::optional<int> count) {
        rigging_.change(tr("Change Bone Count"),
                        [&](Project& project, RiggingOptions&) { project.learning.bones = count; });
    };
    connect(slider, &QSlider::valueChanged, this, set_count);
    connect(slider, &QSlider::sliderMoved, this,
            [bones](int count) { set_quietly(bones, &QSpinBox::setValue, count); });
    connect(bones, &QSpinBox::valueChanged, this, set_count);
    connect(automatic, &QCheckBox::clicked, this,
            [=](bool on) { set_count(on ? std::nullopt : std::optional(bones->value())); });
    keep_fresh([=, this] {
        const Project& project = bench_.document.project();
        const QSignalBlocker quiet_slider(slider);
        const QSignalBlocker quiet_bones(bones);
        const int removed = project.rig ? count_of(project.rig->removed_roles) : 0;
        const int count = project.rig ? counted_bones(*project.rig) + removed : 1;
        const int fewest = project.rig ? fewest_bones(*project.rig) : 1;
        slider->setRange(fewest, std::max(most_on_slider, count));
        slider->setValue(count);
        bones->setRange(fewest, max_bones);
        bones->setValue(count);
        automatic->setChecked(!project.learning.bones);
        const bool can_count = project.rig != nullptr;
        slider->setEnabled(can_count);
        bones->setEnabled(can_count);
        automatic->setEnabled(can_count || project.learning.bones);
    });
    return make_row({make_label(tr("Bones"), "hint"), slider, bones, automatic});
}

QLayout* RigPanel::make_detail() {
    constexpr int steps = 10;
    QSlider* detail =
        make_slider("rig_detail", 0, steps,
                    tr("How finely tails, skirts, hair and free skeletons are jointed, while the count is Auto"));
    detail->setTracking(false);
    connect(detail, &QSlider::valueChanged, this, [this](int value) {
        rigging_.change(tr("Change Detail"),
                        [&](Project& project, RiggingOptions&) { project.detail = 1.0 * value / steps; });
    });
    keep_fresh([=, this] {
        set_quietly(detail, &QSlider::setValue, qRound(bench_.document.project().detail * steps));
        detail->setEnabled(!bench_.document.project().learning.bones);
    });
    return make_row({make_label(tr("Detail"), "hint"), detail});
}

} // namespace marrow::ui
