#include "ui/panels/timeline.h"

#include "core/animate/clip_edits.h"
#include "ui/panels/ruler.h"
#include "ui/style/controls.h"
#include "ui/style/theme.h"

#include <QAction>

#include <cmath>

namespace marrow::ui {
namespace {

/// Where poses are keyed unless a clip of the artist's is on show.
const std::string own_clip = "poses";

} // namespace

Timeline::Timeline(Workbench& bench)
    : bench_(bench), clips_(make_choice("clip", {}, tr("The clip to show"))),
      comparison_(make_choice("comparison", {tr("Rig only"), tr("Ghost the example"), tr("Example beside")},
                              tr("Compare the rig with the true mesh of each example"))),
      clock_(make_label({})), play_(make_action(this, {"play", tr("Play"), {}, tr("Space"), "play"},
                                                [this] { set_playing(!ticker_.isActive()); })) {
    setObjectName("strip");
    make_action(this, {"previous_key", tr("Previous Key"), {}, tr(",")}, [this] { step(-1); });
    make_action(this, {"next_key", tr("Next Key"), {}, tr(".")}, [this] { step(1); });
    QAction* key = make_action(
        this, {"key_pose", tr("Key Pose"), tr("Keep this pose as a key of a clip that is exported"), tr("K"), "key"},
        [this] { key_pose_here(); });
    QAction* reset =
        make_action(this, {"reset_pose", tr("Reset Pose"), tr("Go back to the bind pose"), tr("R"), "rest"},
                    [this] { bench_.set_pose(tr("Reset Pose"), Pose(bench_.document.rig()->skeleton.size())); });
    clips_->setFixedWidth(130);
    clock_->setObjectName("clock");
    clock_->setAlignment(Qt::AlignCenter);
    clock_->setFixedWidth(fontMetrics().horizontalAdvance(tr("Frame %1").arg(8888)));
    setLayout(make_row({make_tool_button(play_), clips_, new Ruler(bench), clock_, make_tool_button(key),
                        make_tool_button(reset), comparison_}));
    layout()->setContentsMargins(8, 3, 8, 3);

    ticker_.setInterval(16);
    connect(&ticker_, &QTimer::timeout, this, &Timeline::advance);
    connect(clips_, &QComboBox::activated, this,
            [this](int index) { bench_.show_key(index == 0 ? "" : clips_->itemText(index).toStdString(), 0); });
    connect(comparison_, &QComboBox::activated, this, [this](int index) {
        if (bench_.view->clip != examples_clip)
            bench_.show_key(examples_clip, 0);
        bench_.view.set(&View::comparison, static_cast<Comparison>(index));
    });
    connect(&bench.document, &Document::rig_changed, this, &Timeline::refresh);
    connect(&bench.view, &ViewState::changed, this, &Timeline::refresh);
    connect(&bench, &Workbench::playing_wanted, this, &Timeline::set_playing);
    refresh();
}

void Timeline::refresh() {
    const auto rig = bench_.document.rig();
    QStringList names{rig && !rig->saved_pose.empty() ? tr("Saved pose") : tr("Bind pose")};
    if (rig) {
        for (const Clip& clip : rig->clips)
            names.append(to_qt(clip.name));
    }
    if (clips_->property("names") != names) {
        clips_->setProperty("names", names);
        clips_->clear();
        clips_->addItems(names);
    }
    clips_->setCurrentIndex(bench_.clip() != nullptr ? static_cast<int>(names.indexOf(to_qt(bench_.view->clip), 1))
                                                     : 0);
    clock_->setText(
        bench_.clip() == nullptr
            ? QString()
            : tr("Frame %1\n%2 s").arg(qRound(bench_.view->time * keys_per_second)).arg(bench_.view->time, 0, 'f', 2));
    comparison_->setCurrentIndex(static_cast<int>(bench_.view->comparison));
    comparison_->setVisible(!bench_.document.played_examples().empty());
    for (QAction* action : actions())
        action->setEnabled(rig != nullptr);
    play_->setEnabled(rig && !rig->clips.empty());
    if (ticker_.isActive() && (bench_.clip() == nullptr || bench_.view->pose))
        set_playing(false);
}

void Timeline::set_playing(bool playing) {
    if (playing) {
        bench_.view.update([&](View& v) {
            v.clip = bench_.clip() != nullptr ? v.clip : bench_.document.rig()->clips.at(0).name;
            v.tool = holds_still(v.tool) ? ToolKind::Select : v.tool;
            v.pose.reset();
        });
        if (bench_.view->time >= bench_.clip()->keys.back().time)
            bench_.view.set(&View::time, 0);
        since_tick_.start();
        ticker_.start();
    } else {
        ticker_.stop();
        if (bench_.clip() != nullptr && !bench_.view->pose)
            step(0);
    }
    play_->setIcon(icon(playing ? "pause" : "play"));
}

void Timeline::advance() {
    // A few unrelated poses at 24 a second would only flicker.
    const Clip& clip = *bench_.clip();
    const double speed = clip.name == examples_clip && clip.keys.size() < 20 ? 0.07 : 1;
    const double time = bench_.view->time + speed * static_cast<double>(since_tick_.restart()) / 1000;
    const double end = clip.keys.back().time;
    if (time >= end && clip.name != examples_clip && !is_cycle(*bench_.document.rig(), clip)) {
        bench_.view.set(&View::time, end);
        return set_playing(false);
    }
    // A cycle's last key is its first again, but the last example needs its own time.
    bench_.view.set(&View::time,
                    std::fmod(time, clip.name == examples_clip || end == 0 ? end + 1 / keys_per_second : end));
}

void Timeline::step(int keys) {
    const auto rig = bench_.document.rig();
    if (bench_.clip() != nullptr)
        bench_.show_key(bench_.view->clip, bench_.key() + keys);
    else if (!rig->clips.empty())
        bench_.show_key(rig->clips[0].name, 0);
}

void Timeline::key_pose_here() {
    const bool is_own = bench_.clip() != nullptr && bench_.view->clip != examples_clip;
    const std::string name = is_own ? bench_.view->clip : own_clip;
    const Clip* existing = bench_.document.rig()->find_clip(name);
    const double time = is_own ? bench_.view->time : existing != nullptr ? existing->keys.back().time + 0.5 : 0;
    if (bench_.edit_rig(tr("Key Pose"),
                        [&, pose = bench_.pose()](Rig rig) { return key_pose(std::move(rig), name, time, pose); })) {
        // Past the last key, the head moves on, ready for the next pose.
        const bool is_last = bench_.document.rig()->find_clip(name)->keys.back().time <= time;
        bench_.view.update([&](View& v) {
            v.clip = name;
            v.time = time + (is_last ? 0.5 : 0);
            v.pose.reset();
        });
    }
}

} // namespace marrow::ui
