#pragma once

#include "core/io/project/project.h"

#include <QObject>
#include <QUndoStack>

namespace marrow::ui {

/// The open project and its history. Every change replaces the project with another, so undo only keeps snapshots.
class Document : public QObject {
    Q_OBJECT

public:
    const Project& project() const { return project_; }
    bool is_empty() const {
        return project_.examples.empty() && project_.scans.empty() && !project_.transfer_source && !project_.rig;
    }

    /// The rig on show: a preview while there is one, or else `final_rig`. It is only for looking at.
    std::shared_ptr<const Rig> rig() const;

    /// The current subject's rig in the project, which is what may be edited, animated and exported. May be null.
    std::shared_ptr<const Rig> final_rig() const;

    int subject() const { return subject_; }

    /// The examples that this rig's clip `examples` plays; none if it was not learned from the present ones.
    ExampleSet played_examples() const;

    /// The project with the rigs that are forming, if any, in place of its own. Only a solver may go on from it.
    Project with_previews() const;

    /// Starts afresh with no history. @param path where it was read from, if it is a saved project.
    void reset(Project project, Path path = {}, bool modified = false);

    /// One step that can be undone.
    void commit(const QString& text, Project project);

    /// The same for an edit of `final_rig`, which the other subjects share.
    void commit_rig(const QString& text, Rig rig);

    /// A step outside the project. `swap` runs now, and again for each undo and redo.
    /// @param bytes about how much memory the step keeps alive.
    void remember(const QString& text, std::function<void()> swap, double bytes = 0);

    /// The oldest steps are forgotten once all of them keep more memory alive than this.
    void set_history_budget(double bytes) { history_budget_ = bytes; }

    bool can_undo() const;

    /// Makes `project` the outcome of the latest step, as when a solve follows an edit.
    void amend(Project project);

    /// Shows a rig that is still forming; null goes back to the project's.
    void preview(std::shared_ptr<const Rig> rig);
    void preview_subjects(std::vector<std::shared_ptr<const Rig>> rigs) { subject_previews_ = std::move(rigs); }
    /// The same for `final_rig` as it is being painted.
    void preview_stroke(std::shared_ptr<const Rig> rig);

    /// Whether the rig on show is a solver's unfinished work.
    bool is_forming() const { return preview_ && !previews_stroke_; }

    bool is_being_painted() const { return preview_ && previews_stroke_; }

    /// Goes up whenever the rig on show may have changed, also in place.
    int rig_revision() const { return rig_revision_; }

    /// Equal for two states of the project only if they are the same.
    int identity() const { return identity_; }

    void show_subject(int subject);

    const Path& path() const { return path_; }
    bool is_modified() const { return identity_ != saved_identity_; }

    /// @param identity of the project that was written. If it has changed since, it stays modified; and if
    /// another has been opened, that one does not take its file.
    void mark_saved(Path path, int identity);

    QUndoStack& history() { return history_; }

Q_SIGNALS:
    void project_changed();

    /// Follows every `project_changed` too.
    void rig_changed();

    void replaced();
    void file_changed();

private:
    void install(Project project, int identity);
    void show_preview(std::shared_ptr<const Rig> rig, bool is_stroke);

    Project project_;
    std::shared_ptr<const Rig> preview_;
    std::vector<std::shared_ptr<const Rig>> subject_previews_;
    bool previews_stroke_ = false;
    double history_budget_ = 2e9;
    int subject_ = 0;
    int revision_ = 0;
    int identity_ = 0; ///< The revision in which the project first was as it is now; undo brings it back.
    int saved_identity_ = 0;
    int first_identity_ = 0; ///< Lower ones belong to projects that were open before.
    int rig_revision_ = 0;
    Path path_;
    QUndoStack history_;
};

} // namespace marrow::ui
