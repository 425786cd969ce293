#include "ui/panels/tool_strip.h"

#include "core/anatomy/creature/creature_plan.h"
#include "ui/style/controls.h"

#include <QAction>
#include <QCheckBox>

#include <algorithm>

namespace marrow::ui {
namespace {

constexpr double smallest_brush = 0.004;
constexpr double largest_brush = 0.2;

} // namespace

ToolStrip::ToolStrip(Workbench& bench) : bench_(bench) {
    setObjectName("strip");
    const std::array<ActionText, 7> texts{
        {{"select_tool", tr("Select"), tr("Select bones"), tr("Q"), "select"},
         {"joint_tool", tr("Move Joints"), tr("Move joints and add bones"), tr("W"), "joint"},
         {"chain_tool", tr("Draw Chain"), tr("Draw bones along hair, a cape or a tail"), tr("C"), "chain"},
         {"paint_tool", tr("Paint Weights"), tr("Paint the selected bone's weights"), tr("B"), "paint"},
         {"skin_tool", tr("Select Skin"), tr("Select skin, to flood, smooth or copy its weights"), tr("G"), "lasso"},
         {"pose_tool", tr("Pose"), tr("Turn bones and pull limbs"), tr("E"), "pose"},
         {"landmark_tool", tr("Place Landmarks"), tr("Place landmarks"), tr("L"), "landmark"}}};
    QHBoxLayout* row = make_row({}, 2);
    for (int index = 0; index < count_of(texts); ++index) {
        const auto tool = static_cast<ToolKind>(index);
        QAction* action = tools.emplace_back(make_action(this, texts[index], [this, tool] { choose_tool(tool); }));
        QToolButton* button = make_tool_button(action);
        action->setCheckable(true);
        row->addWidget(button);
        keep_fresh([=, this] {
            const bool in_transfer = bench_.view->workspace == Workspace::Transfer;
            action->setChecked(bench_.view->tool == tool);
            action->setEnabled(tool == ToolKind::Landmarks ? in_transfer
                                                           : tool == ToolKind::Select || bench_.document.rig());
            button->setHidden(tool == ToolKind::Landmarks && !in_transfer);
        });
    }
    mirror = add_switch("mirror", tr("Mirror Edits"), tr("Make each edit and stroke on both sides"), tr("X"),
                        &View::mirrors);
    switches = {add_switch("skeleton", tr("Skeleton"), tr("Show the skeleton"), tr("H"), &View::shows_skeleton),
                add_switch("wireframe", tr("Wireframe"), tr("Show the mesh's edges"), tr("Z"), &View::shows_wireframe)};
    row->addSpacing(10);
    row->addWidget(make_tool_button(mirror));
    row->addWidget(make_brush_controls());
    row->addWidget(make_chain_controls());
    row->addStretch();
    row->addLayout(make_row(
        {make_skinning_choice(), make_mode_choice(), make_tool_button(switches[0]), make_tool_button(switches[1])}, 4));
    row->setContentsMargins(8, 4, 8, 4);
    setLayout(row);
}

void ToolStrip::keep_fresh(const std::function<void()>& refresh) {
    connect(&bench_.view, &ViewState::changed, this, refresh);
    connect(&bench_.document, &Document::rig_changed, this, refresh);
    QMetaObject::invokeMethod(this, refresh, Qt::QueuedConnection); // Once the controls have their parents.
}

void ToolStrip::choose_tool(ToolKind tool) {
    bench_.view.update([&](View& v) {
        if (tool == ToolKind::Paint && v.tool != tool)
            mode_before_painting_ = std::exchange(v.mode, ViewMode::OneBone);
        else if (tool != ToolKind::Paint && v.tool == ToolKind::Paint && v.mode == ViewMode::OneBone)
            v.mode = mode_before_painting_;
        v.shows_skeleton |= tool == ToolKind::Joints || tool == ToolKind::Chain || tool == ToolKind::Pose;
        v.tool = tool;
        if (tool != ToolKind::Paint && tool != ToolKind::Skin)
            v.selection.reset();
    });
}

QAction* ToolStrip::add_switch(const QString& name, const QString& text, const QString& tip, const QString& key,
                               bool View::*member) {
    const auto is_on = [this, member] { return (*bench_.view).*member; };
    QAction* action = make_action(this, {name, text, tip, key, name}, [=, this] { bench_.view.set(member, !is_on()); });
    action->setCheckable(true);
    keep_fresh([=] { action->setChecked(is_on()); });
    return action;
}

QWidget* ToolStrip::make_brush_controls() {
    QComboBox* mode = make_choice("brush_mode", {tr("Add"), tr("Subtract"), tr("Smooth")}, tr("What the brush does"));
    QSlider* size = make_slider("brush_size", 0, 100, tr("Brush size  ([ and ])"));
    QSlider* strength = make_slider("brush_strength", 2, 100, tr("Brush strength"));
    const double ratio = largest_brush / smallest_brush;
    size->setValue(qRound(100 * std::log(bench_.view->brush.radius / smallest_brush) / std::log(ratio)));
    strength->setValue(qRound(100 * bench_.view->brush.strength));
    const auto apply = [=, this] {
        bench_.view.set(&View::brush,
                        Brush{static_cast<Brush::Mode>(mode->currentIndex()),
                              smallest_brush * std::pow(ratio, size->value() / 100.0), strength->value() / 100.0});
    };
    connect(mode, &QComboBox::currentIndexChanged, this, apply);
    for (QSlider* slider : {size, strength}) {
        slider->setFixedWidth(70);
        connect(slider, &QSlider::valueChanged, this, apply);
    }
    make_action(this, {"smaller_brush", tr("Smaller Brush"), {}, tr("[")},
                [size] { size->setValue(size->value() - 5); });
    make_action(this, {"larger_brush", tr("Larger Brush"), {}, tr("]")}, [size] { size->setValue(size->value() + 5); });
    auto* controls = new QWidget;
    controls->setLayout(make_row({mode, make_label(tr("Size")), size, make_label(tr("Strength")), strength}));
    controls->setContentsMargins(10, 0, 0, 0);
    controls->hide(); // Or the window would open wide enough for every tool's controls.
    keep_fresh([=, this] { controls->setVisible(bench_.view->tool == ToolKind::Paint); });
    return controls;
}

QWidget* ToolStrip::make_chain_controls() {
    using enum BodyPart;
    const std::vector<std::pair<QString, BodyPart>> kinds{
        {tr("Hair"), Hair}, {tr("Cape"), Cape},  {tr("Skirt"), Skirt},     {tr("Tail"), Tail},
        {tr("Ear"), Ear},   {tr("Wing"), Wing},  {tr("Antenna"), Antenna}, {tr("Tentacle"), Tentacle},
        {tr("Fin"), Fin},   {tr("Other"), Prop}, {tr("Leg"), Thigh},       {tr("Arm"), UpperArm}};
    QComboBox* kind = make_choice("chain_kind", {}, tr("What the chain is, which decides its names and how it moves"));
    auto* swings = new QCheckBox(tr("Springy"));
    swings->setObjectName("chain_swings");
    swings->setFocusPolicy(Qt::TabFocus);
    connect(kind, &QComboBox::activated, this,
            [=, this](int index) { bench_.view.set(&View::chain_part, kinds[index].second); });
    connect(swings, &QCheckBox::toggled, this, [this](bool on) { bench_.view.set(&View::chain_swings, on); });
    auto* controls = new QWidget;
    controls->setLayout(make_row({kind, swings}));
    controls->setContentsMargins(10, 0, 0, 0);
    controls->hide(); // Or the window would open wide enough for every tool's controls.
    keep_fresh([=, this] {
        controls->setVisible(bench_.view->tool == ToolKind::Chain);
        const auto rig = bench_.document.final_rig();
        const int offered = count_of(kinds) - (rig && is_creature(rig->skeleton) ? 0 : 2); // Only they gain limbs.
        if (kind->count() == offered)
            return;
        kind->clear();
        for (const auto& [text, part] : std::span(kinds).first(offered))
            kind->addItem(text);
        bench_.view.set(&View::chain_part, kinds[0].second);
    });
    return controls;
}

QWidget* ToolStrip::make_mode_choice() {
    const QStringList names{tr("Segments"), tr("All weights"), tr("One bone"),
                            tr("Error"),    tr("Plain"),       tr("Textured")};
    QComboBox* choice = make_choice("view_mode", names, tr("How the skin is coloured  (1 to 6)"));
    for (int index = 0; index < names.size(); ++index) {
        modes.append(make_action(this, {QString("mode_%1").arg(index), names[index], {}, QString::number(index + 1)},
                                 [this, index] { bench_.set_mode(static_cast<ViewMode>(index)); }));
        modes.back()->setCheckable(true);
    }
    choice->addItem(tr("Stretch"));
    modes.append(make_action(this, {"mode_stretch", tr("Stretch"), {}, tr("0")}, [this] { bench_.show_stretch(); }));
    modes.back()->setCheckable(true);
    connect(choice, &QComboBox::activated, this, [this](int index) { modes[index]->trigger(); });
    keep_fresh([=, this] {
        const int tinted = static_cast<int>(ViewMode::Tinted);
        modes[tinted]->setText(bench_.view->workspace == Workspace::Transfer ? tr("Matching") : names[tinted]);
        choice->setItemText(tinted, modes[tinted]->text());
        const bool is_stretch = bench_.view->mode == ViewMode::Tinted && bench_.view->shows_stretch;
        choice->setCurrentIndex(is_stretch ? choice->count() - 1 : static_cast<int>(bench_.view->mode));
        for (int index = 0; index < modes.size(); ++index)
            modes[index]->setChecked(index == choice->currentIndex());
    });
    return choice;
}

QWidget* ToolStrip::make_skinning_choice() {
    QComboBox* choice = make_choice("skinning", {tr("Linear"), tr("Dual quaternion"), tr("Swing-twist")},
                                    tr("How the skin follows the bones here. Game engines use linear skinning"));
    connect(choice, &QComboBox::activated, this,
            [this](int index) { bench_.view.set(&View::skinning, static_cast<Skinning>(index)); });
    keep_fresh([=, this] {
        const auto rig = bench_.document.rig();
        choice->setVisible(rig && bench_.view->tool != ToolKind::Paint && bench_.view->tool != ToolKind::Chain);
        choice->setCurrentIndex(
            static_cast<int>(bench_.view->skinning.value_or(rig ? rig->skinning : Skinning::Linear)));
    });
    return choice;
}

} // namespace marrow::ui
