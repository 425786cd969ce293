#include "ui/document/document.h"

#include "core/learn/subjects/bodies.h"

#include <algorithm>

namespace marrow::ui {

namespace {

/// Holds whichever of two states is not the current one, so an amendment needs no bookkeeping.
class SwapStep : public QUndoCommand {
public:
    SwapStep(const QString& text, std::function<void()> swap) : QUndoCommand(text), swap_(std::move(swap)) {}

    void redo() override { swap_(); }
    void undo() override { swap_(); }

private:
    std::function<void()> swap_;
};

} // namespace

std::shared_ptr<const Rig> Document::rig() const {
    if (preview_)
        return preview_;
    return subject_ < count_of(project_.subject_rigs) ? project_.subject_rigs[subject_] : project_.rig;
}

ExampleSet Document::played_examples() const {
    const std::shared_ptr<const Rig> shown = rig();
    const Clip* clip = shown ? shown->find_clip(examples_clip) : nullptr;
    if (clip == nullptr || shown->mesh.vertex_count() != project_.examples.mesh().vertex_count())
        return {};
    const std::vector<ExampleSet> sets = examples_by_kind(project_.active_examples(), project_.bodies.kind);
    const ExampleSet& own = sets[preview_ || subject_ >= count_of(sets) ? 0 : subject_];
    return own.size() == count_of(clip->keys) ? own : ExampleSet();
}

void Document::install(Project project, int identity) {
    project_ = std::move(project);
    preview_.reset();
    identity_ = identity;
    ++rig_revision_;
    Q_EMIT project_changed();
    Q_EMIT rig_changed();
    Q_EMIT file_changed();
}

void Document::reset(Project project, Path path, bool modified) {
    // Each step may hold a whole rig, so a heavy mesh gets a shorter history.
    constexpr double history_bytes = 2e9;
    constexpr double rig_bytes_per_vertex = 130;
    history_.clear();
    history_.setUndoLimit(static_cast<int>(
        std::clamp(history_bytes / rig_bytes_per_vertex / (1 + project.examples.mesh().vertex_count()), 10.0, 500.0)));
    path_ = std::move(path);
    subject_ = 0;
    first_identity_ = ++revision_;
    saved_identity_ = modified ? -1 : revision_;
    install(std::move(project), revision_);
    Q_EMIT replaced();
}

void Document::remember(const QString& text, std::function<void()> swap) {
    history_.push(new SwapStep(text, std::move(swap)));
}

void Document::commit(const QString& text, Project project) {
    remember(text, [this, other = std::move(project), identity = ++revision_]() mutable {
        install(std::exchange(other, project_), std::exchange(identity, identity_));
    });
}

Project Document::with_rig(std::shared_ptr<const Rig> rig) const {
    Project changed = project_;
    if (subject_ < count_of(changed.subject_rigs))
        changed.subject_rigs[subject_] = rig;
    if (subject_ == 0 || changed.subject_rigs.empty())
        changed.rig = std::move(rig);
    return changed;
}

void Document::commit_rig(const QString& text, Rig rig) {
    commit(text, with_rig(std::make_shared<const Rig>(std::move(rig))));
}

void Document::amend(Project project) {
    install(std::move(project), ++revision_);
}

void Document::preview(std::shared_ptr<const Rig> rig) {
    if (!rig && !preview_)
        return;
    preview_ = std::move(rig);
    ++rig_revision_;
    Q_EMIT rig_changed();
}

void Document::show_subject(int subject) {
    if (!preview_ && std::exchange(subject_, subject) != subject) {
        ++rig_revision_;
        Q_EMIT rig_changed();
    }
}

void Document::mark_saved(Path path, int identity) {
    if (identity < first_identity_)
        return;
    path_ = std::move(path);
    saved_identity_ = identity;
    Q_EMIT file_changed();
}

} // namespace marrow::ui
