#pragma once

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

    /// What a task made of its origin.
    struct Outcome {
        Project project;
        std::function<void()> then{}; ///< Runs on the window's thread once the project is committed.
    };

    /// Runs `task` on the solver's thread, from the document as it is now. Its outcome becomes the step `text` if the
    /// document is still that state, and is dropped otherwise.
    void run_step(const QString& title, const QString& text, std::function<Outcome(const Origin&, RigObserver&)> task,
                  bool live = false);

    /// Commits what `edit` makes of the rig on show, or says why it cannot. False if it did not.
    bool edit_rig(const QString& text, const std::function<Rig(Rig)>& edit);

    /// The same for an edit after which the solver should refine the rest.
    bool edit_skeleton(const QString& text, const std::function<Rig(Rig)>& edit);

    /// Changes the hand-made pose as a step that can be undone. It is no change to the project.
    void set_pose(const QString& text, std::optional<Pose> pose);

    /// @param action_text of a button beside them; empty for none.
    void warn(const Warnings& warnings, const QString& action_text = {}, const std::function<void()>& action = {});

Q_SIGNALS:
    void noticed(const marrow::ui::Notice& notice);
    void skeleton_edited();
    void playing_wanted(bool playing);

    /// One kind of solve hands over to the other. @param text of the step; empty to amend the last one.
    void rigging_wanted(const QString& text, const marrow::Project& project);
    void learning_wanted();

    /// The character was turned or scaled as a whole.
    void moved();

private:
    void forget_what_is_gone();

    std::vector<int> bone_ids_;
    mutable std::optional<std::pair<int, ShapeSpace>> shape_space_; ///< With the revision that it was made for.
};

} // namespace marrow::ui
