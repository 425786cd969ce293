#include "ui/document/workbench.h"

#include "core/anatomy/twist_bones.h"
#include "core/animate/clip_origin.h"

#include <algorithm>

#include <QCoreApplication>

namespace marrow::ui {

Workbench::Workbench() : models(installed_models(to_path(QCoreApplication::applicationDirPath().toStdString()))) {
    connect(&document, &Document::project_changed, &solver, &TaskRunner::cancel);
    connect(&document, &Document::rig_changed, this, &Workbench::forget_what_is_gone);
    connect(&document, &Document::project_changed, this, [this] {
        if (!view->flagged.empty())
            view.update([](View& v) {
                v.flagged.clear();
                v.shown_flag = -1;
            });
    });
    connect(&solver, &TaskRunner::ended, this, [this] {
        // Later, once its result is in the document, or whoever cancelled it has started the next.
        QMetaObject::invokeMethod(
            this,
            [this, shown = document.rig_revision()] {
                if (!solver.is_running() && document.is_forming() && document.rig_revision() == shown)
                    document.preview(nullptr);
                serve_waiting();
            },
            Qt::QueuedConnection);
    });
    connect(&document, &Document::replaced, this, [this] {
        waiting_.clear();
        view.update([](View& v) {
            v.selected_id = -1;
            v.clip.clear();
            v.time = 0;
            v.example = 0;
            v.pose.reset();
            v.tool = v.tool == ToolKind::Markers ? ToolKind::Select : v.tool;
            v.skinning.reset();
            v.body_shares.clear();
            v.body_deviations.clear();
            v.morph_weights.clear();
            v.selection.reset();
            v.hidden.reset();
        });
    });
    connect(&solver, &TaskRunner::subject_snapshots, &document, &Document::preview_subjects);
    connect(&solver, &TaskRunner::snapshot, &document, &Document::preview);
    for (const TaskRunner* runner : {&solver, &filer}) {
        connect(runner, &TaskRunner::failed, this, [this](const QString& problem, const QString& remedy) {
            if (!solver.is_running())
                document.preview(nullptr);
            Q_EMIT noticed({Notice::Severity::Error, problem + " " + remedy});
        });
    }
}

/// A pose made by hand belongs to the bones that it was made for.
void Workbench::forget_what_is_gone() {
    std::vector<int> ids;
    if (const auto rig = document.rig()) {
        for (const Bone& bone : rig->skeleton)
            ids.push_back(bone.id);
    }
    if (std::exchange(bone_ids_, ids) != ids && (view->pose || view->draft)) {
        view.update([](View& v) {
            v.pose.reset();
            v.draft.reset();
        });
    }
}

int Workbench::selected_bone() const {
    const auto rig = document.rig();
    return rig ? find_bone_id(rig->skeleton, view->selected_id) : -1;
}

const Clip* Workbench::clip() const {
    const auto rig = document.rig();
    return rig ? rig->find_clip(view->clip) : nullptr;
}

int Workbench::key() const {
    const Clip* shown = clip();
    if (shown == nullptr)
        return 0;
    return static_cast<int>(
        std::ranges::min_element(shown->keys, {}, [&](const Key& k) { return std::abs(k.time - view->time); }) -
        shown->keys.begin());
}

void Workbench::show_key(const std::string& clip_name, int key) {
    const Clip* wanted = document.rig() ? document.rig()->find_clip(clip_name) : nullptr;
    view.update([&](View& v) {
        v.clip = clip_name;
        v.time = wanted != nullptr ? wanted->keys[std::clamp(key, 0, count_of(wanted->keys) - 1)].time : 0;
        v.pose.reset();
    });
}

void Workbench::set_mode(ViewMode mode) {
    if (mode == ViewMode::Tinted && (view->clip != examples_clip || view->pose) && !document.played_examples().empty())
        show_key(examples_clip, 0);
    view.update([&](View& v) {
        v.mode = mode;
        v.shows_stretch = false;
    });
}

void Workbench::show_stretch() {
    view.update([](View& v) {
        v.mode = ViewMode::Tinted;
        v.shows_stretch = true;
    });
}

void Workbench::play(const std::string& clip_name) {
    show_key(clip_name, 0);
    if (clip() == nullptr)
        return;
    if (holds_still(view->tool)) {
        const bool showed_markers = view->tool == ToolKind::Markers;
        view.set(&View::tool, ToolKind::Select);
        if (showed_markers)
            Q_EMIT moved();
    }
    Q_EMIT playing_wanted(true);
}

const ShapeSpace& Workbench::shape_space() const {
    if (!shape_space_ || shape_space_->first != document.rig_revision())
        shape_space_.emplace(document.rig_revision(), document.rig() ? ShapeSpace(*document.rig()) : ShapeSpace(Rig()));
    return shape_space_->second;
}

Pose Workbench::playing_pose(const Clip& playing) const {
    const std::shared_ptr<const Rig> rig = document.rig();
    if (rig->springs.empty() || playing.kind != ClipKind::Motion || playing.name == examples_clip)
        return playing.sample(view->time);
    if (!springs_ || springs_->rig.lock() != rig || springs_->clip != &playing)
        springs_ = {rig, &playing, SpringSimulation(*rig)};
    return springs_->simulation.pose_at(playing, view->time);
}

Pose Workbench::pose() const {
    Pose shown(document.rig()->skeleton.size());
    if (holds_still(view->tool))
        return shown;
    if (view->pose && view->pose->size() == shown.size())
        shown = *view->pose;
    else if (const Clip* playing = clip())
        shown = playing_pose(*playing);
    else
        shown = document.rig()->resting_pose();
    if (!view->body_shares.empty())
        shown = shape_space().apply(std::move(shown), view->body_shares, view->body_deviations);
    drive_twist_bones(*document.rig(), shown);
    return shown;
}

const Mesh& Workbench::mesh() const {
    return document.rig() ? document.rig()->mesh : document.project().examples.mesh();
}

std::vector<float> Workbench::morph_weights() const {
    std::vector<float> weights = clip() != nullptr ? clip()->sample_morphs(view->time) : std::vector<float>();
    for (const MorphTarget& morph : std::span(*mesh().morphs).subspan(weights.size()))
        weights.push_back(morph.weight);
    for (const auto& [morph, weight] : view->morph_weights) {
        if (morph < count_of(weights))
            weights[morph] = weight;
    }
    return weights;
}

void Workbench::run_job(const QString& title, const QString& text, std::function<Outcome(RigObserver&)> job,
                        bool live) {
    solver.start(
        title,
        [this, text, job = std::move(job)](RigObserver& observer) -> TaskRunner::Finish {
            return [this, text, outcome = job(observer)] { adopt(text, outcome); };
        },
        live);
}

void Workbench::adopt(const QString& text, const Outcome& outcome) {
    const auto loss = std::ranges::find(outcome.result.warnings, WarningKind::LostEdits, &Warning::kind);
    if (loss != outcome.result.warnings.end()) {
        Outcome agreed = outcome;
        std::erase_if(agreed.result.warnings, [](const Warning& own) { return own.kind == WarningKind::LostEdits; });
        Q_EMIT consent_wanted(QString::fromStdString(describe(*loss)), [=, this](bool agrees) {
            if (agrees)
                adopt(text, agreed);
            else if (text.isEmpty() && document.can_undo()) // The change that asked for the new rig.
                document.history().undo();
        });
        return;
    }
    text.isEmpty() ? document.amend(outcome.result.project) : document.commit(text, outcome.result.project);
    if (outcome.then)
        outcome.then();
    warn(outcome.result.warnings);
}

void Workbench::after_solving(const std::function<void()>& action) {
    waiting_.push_back(action);
    solver.set_paused(false);
    serve_waiting();
}

void Workbench::serve_waiting() {
    while (!solver.is_running() && !waiting_.empty()) {
        const std::function<void()> action = std::move(waiting_.front());
        waiting_.pop_front();
        action();
    }
}

bool Workbench::may_edit() {
    if (document.is_forming())
        Q_EMIT noticed(
            {Notice::Severity::Warning, tr("This rig is still forming. Let it finish, or stop it, and then edit it.")});
    return !document.is_forming() && document.final_rig();
}

bool Workbench::edit_rig(const QString& text, const std::function<Rig(Rig)>& edit) {
    try {
        if (!may_edit())
            return false;
        document.commit_rig(text, edit(*document.final_rig()));
        return true;
    } catch (const Error& error) {
        Q_EMIT noticed({Notice::Severity::Error, QString::fromUtf8(error.what())});
        return false;
    }
}

bool Workbench::edit_clip(const QString& text, const std::function<void(ClipSettings&)>& edit) {
    return clip() != nullptr && edit_rig(text, [&](Rig rig) {
               ClipSettings settings = rig.find_clip(view->clip)->settings;
               edit(settings);
               return with_clip_settings(std::move(rig), view->clip, settings);
           });
}

bool Workbench::edit_skeleton(const QString& text, const std::function<Rig(Rig)>& edit) {
    const bool done = edit_rig(text, edit);
    if (done)
        Q_EMIT skeleton_edited();
    return done;
}

void Workbench::set_pose(const QString& text, std::optional<Pose> pose) {
    document.remember(
        text, [this, other = std::move(pose)]() mutable { view.update([&](View& v) { std::swap(v.pose, other); }); });
}

void Workbench::offer_remedy(WarningKind kind, std::function<Remedy(const Warning&)> remedy) {
    remedies_.emplace_back(kind, std::move(remedy));
}

void Workbench::warn(const std::vector<Warning>& warnings) {
    if (warnings.empty())
        return;
    constexpr int most_shown = 4; // More would crowd out the character.
    QStringList lines;
    for (const Warning& warning : std::span(warnings).first(std::min(most_shown, count_of(warnings))))
        lines.append(QString::fromStdString(describe(warning)));
    if (count_of(warnings) > most_shown)
        lines.append(tr("There are %1 more warnings.").arg(warnings.size() - most_shown));
    Remedy button;
    for (const auto& [kind, remedy] : remedies_) {
        if (const auto same = std::ranges::find(warnings, kind, &Warning::kind);
            same != warnings.end() && !button.action)
            button = remedy(*same);
    }
    view.update([&](View& v) { v.flagged.insert(v.flagged.end(), warnings.begin(), warnings.end()); });
    Q_EMIT noticed({Notice::Severity::Warning, lines.join('\n'), button.text, button.action});
}

void Workbench::warn_of_files(const Warnings& sentences) {
    std::vector<Warning> warnings;
    add_warnings(warnings, WarningKind::File, sentences);
    warn(warnings);
}

} // namespace marrow::ui
