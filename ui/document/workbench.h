#pragma once

#include "core/animate/springs.h"
#include "core/jobs/job.h"
#include "core/rig/edit/edits.h"
#include "core/rig/shape_space.h"
#include "ui/document/document.h"
#include "ui/document/task_runner.h"
#include "ui/document/view_state.h"

namespace marrow::ui {

struct Notice {
    enum class Severity { Done, Warning, Error };

    Severity severity = Severity::Done;
    QString text;
    QString action_text{}; ///< Of a button beside it, if any.
    std::function<void()> action{};
    std::function<void()> discard{}; ///< With it, the notice has a second button, and outlasts edits.
};

/// What every panel, tool and action works on.
class Workbench : public QObject {
    Q_OBJECT

public:
    Workbench();

    Document document;
    ViewState view;
    TaskRunner solver; ///< Its results go into the document, so any change to the document cancels it.
    TaskRunner filer;  ///< Reads and writes files.
    const ModelFiles models;

    /// The selected bone's index in the rig on show, or -1.
    int selected_bone() const;

    Sides sides() const { return view->mirrors ? Sides::Both : Sides::One; }

    /// The pose on show: the hand-made one or the clip's, with the chosen build. Joints and landmarks are placed in the
    /// bind pose. @pre there is a rig.
    Pose pose() const;

    /// The rig's bind shape, or else the examples' mesh.
    const Mesh& mesh() const;

    /// For each of its morph targets: the weight set by hand, or the clip's, or its own.
    std::vector<float> morph_weights() const;

    /// The clip on show, or null.
    const Clip* clip() const;

    /// The key of that clip that is nearest to the time.
    int key() const;

    void show_key(const std::string& clip_name, int key);

    /// Errors are those of an example, so that mode also goes to one.
    void set_mode(ViewMode mode);

    void show_stretch();

    /// From its start.
    void play(const std::string& clip_name);

    const ShapeSpace& shape_space() const;

    /// What a job made.
    struct Outcome {
        JobResult result;
        std::function<void()> then{}; ///< Runs on the window's thread once its project is in the document.
    };

    /// Runs `job` on the solver's thread, in place of any that is running, and adopts its outcome.
    /// @param live whether the rig is shown as it forms.
    void run_job(const QString& title, const QString& text, std::function<Outcome(RigObserver&)> job,
                 bool live = false);

    /// Makes the outcome the step `text`, or if that is empty the end of the latest step, and tells of its warnings.
    /// If it lacks some of the artist's work, they are asked first.
    void adopt(const QString& text, const Outcome& outcome);

    /// Runs `action` once the solver is done, so that it starts from a finished rig. A paused solver goes on. The
    /// action is dropped if another document is opened first.
    void after_solving(const std::function<void()>& action);

    /// False, with a word to the artist, while the rig on show is still forming; or if there is none.
    bool may_edit();

    /// Commits what `edit` makes of the rig, or says why it cannot. False if it did not.
    bool edit_rig(const QString& text, const std::function<Rig(Rig)>& edit);

    /// The same for an edit after which the solver should refine the rest.
    bool edit_skeleton(const QString& text, const std::function<Rig(Rig)>& edit);

    /// The same for the settings of the clip on show.
    bool edit_clip(const QString& text, const std::function<void(ClipSettings&)>& edit);

    /// Changes the hand-made pose as a step that can be undone. It is no change to the project.
    void set_pose(const QString& text, std::optional<Pose> pose);

    /// The button beside a warning.
    struct Remedy {
        QString text;
        std::function<void()> action;
    };

    /// Of the kinds that a notice has, the one that was offered first gets the button.
    void offer_remedy(WarningKind kind, std::function<Remedy(const Warning&)> remedy);

    /// Shows the warnings with a remedy, and marks the places that they are about.
    void warn(const std::vector<Warning>& warnings);
    void warn_of_files(const Warnings& sentences);

Q_SIGNALS:
    void noticed(const marrow::ui::Notice& notice);
    void skeleton_edited();
    void playing_wanted(bool playing);
    void skin_clicked(int vertex);

    /// Whether work may be lost. `answer` must be called once, before the document changes.
    void consent_wanted(const QString& loss, const std::function<void(bool)>& answer);

    /// Learning hands over to rigging. @param text of the step; empty to amend the last one.
    void rigging_wanted(const QString& text, const marrow::Project& project);

    /// The character was turned or scaled as a whole.
    void moved();

private:
    void forget_what_is_gone();
    void serve_waiting();

    /// The clip's pose at the time on show, with any springs swinging.
    Pose playing_pose(const Clip& playing) const;

    std::vector<int> bone_ids_;
    std::list<std::function<void()>> waiting_; ///< For the solver.
    std::vector<std::pair<WarningKind, std::function<Remedy(const Warning&)>>> remedies_;
    mutable std::optional<std::pair<int, ShapeSpace>> shape_space_; ///< With the revision that it was made for.

    struct LiveSprings {
        std::weak_ptr<const Rig> rig;
        const Clip* clip;
        SpringSimulation simulation;
    };

    mutable std::optional<LiveSprings> springs_;
};

} // namespace marrow::ui
