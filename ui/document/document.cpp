#include "ui/document/document.h"

#include "core/base/assertion.h"
#include "core/jobs/project_rigs.h"
#include "core/learn/subjects/bodies.h"

#include <algorithm>

namespace marrow::ui {

namespace {

/// Holds whichever of two states is not the current one, so an amendment needs no bookkeeping.
class SwapStep : public QUndoCommand {
public:
    SwapStep(const QString& text, std::function<void()> swap, double bytes)
        : QUndoCommand(text), swap_(std::move(swap)), bytes_(bytes) {}

    void redo() override { swap_(); }
    void undo() override { swap_(); }

    double bytes() const { return bytes_; }

    /// Lets go of the other state. Qt's stack cannot drop its oldest steps once it has any.
    void forget() {
        swap_ = [] {};
        bytes_ = 0;
        setObsolete(true);
    }

private:
    std::function<void()> swap_;
    double bytes_;
};

double bytes_of(const Rig& rig) {
    std::size_t bytes = rig.mesh.vertex_count() * (sizeof(Vec3) + rig.weights.limit() * sizeof(Influence)) +
                        rig.mesh.normals.size() * sizeof(Vec3f) + rig.mesh.tangents.size() * sizeof(Eigen::Vector4f);
    for (const Clip& clip : rig.clips)
        bytes += (clip.keys.size() + clip.uncut_keys.size()) * (sizeof(Key) + rig.skeleton.size() * sizeof(BonePose) +
                                                                clip.keys[0].morph_weights.size() * sizeof(float));
    return static_cast<double>(bytes);
}

/// What `old` holds that `current` does not share.
double bytes_only_in(const Project& old, const Project& current) {
    const auto parts_of = [](const Project& project) {
        std::map<const void*, double> parts;
        for (const auto& rig : project.subject_rigs)
            parts[rig.get()] = bytes_of(*rig);
        for (const auto& rig : {project.rig, project.transfer_source})
            parts[rig.get()] = rig ? bytes_of(*rig) : 0;
        for (const Example& example : project.examples)
            parts[example.positions.get()] = 1.0 * sizeof(Vec3) * count_of(*example.positions);
        return parts;
    };
    const std::map<const void*, double> shared = parts_of(current);
    double bytes = 1.0 * sizeof(Vec3) * old.examples.mesh().vertex_count();
    for (const auto& [part, size] : parts_of(old))
        bytes += shared.contains(part) ? 0 : size;
    return bytes;
}

} // namespace

Project Document::with_previews() const {
    if (!preview_ || subject_previews_.empty())
        return preview_ ? with_subjects_rig(project_, subject_, preview_) : project_;
    Project project = project_;
    project.subject_rigs = subject_previews_;
    project.rig = subject_previews_[0];
    return project;
}

std::shared_ptr<const Rig> Document::rig() const {
    return preview_ ? preview_ : final_rig();
}

std::shared_ptr<const Rig> Document::final_rig() const {
    return rig_of(project_, subject_);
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
    subject_previews_.clear();
    identity_ = identity;
    ++rig_revision_;
    Q_EMIT project_changed();
    Q_EMIT rig_changed();
    Q_EMIT file_changed();
}

void Document::reset(Project project, Path path, bool modified) {
    constexpr int most_steps = 500;
    history_.clear();
    history_.setUndoLimit(most_steps);
    path_ = std::move(path);
    subject_ = 0;
    first_identity_ = ++revision_;
    saved_identity_ = modified ? -1 : revision_;
    install(std::move(project), revision_);
    Q_EMIT replaced();
}

void Document::remember(const QString& text, std::function<void()> swap, double bytes) {
    constexpr int always_kept = 3; // However large they are.
    double bytes_kept = bytes;
    for (int index = history_.index() - 1; index >= 0; --index) {
        auto* step = static_cast<SwapStep*>(const_cast<QUndoCommand*>(history_.command(index)));
        bytes_kept += step->bytes();
        if (bytes_kept > history_budget_ && history_.index() - index >= always_kept)
            step->forget();
    }
    history_.push(new SwapStep(text, std::move(swap), bytes));
}

bool Document::can_undo() const {
    return history_.canUndo() && !history_.command(history_.index() - 1)->isObsolete();
}

void Document::commit(const QString& text, Project project) {
    // A solve may amend the step with a new rig, so the old one counts even while it is still shared.
    const double bytes = std::max(bytes_only_in(project_, project), project_.rig ? bytes_of(*project_.rig) : 0);
    remember(
        text,
        [this, other = std::move(project), identity = ++revision_]() mutable {
            install(std::exchange(other, project_), std::exchange(identity, identity_));
        },
        bytes);
}

void Document::commit_rig(const QString& text, Rig rig) {
    MARROW_ASSERT(!is_forming());
    commit(text, with_edited_rig(project_, subject_, std::move(rig)));
}

void Document::amend(Project project) {
    install(std::move(project), ++revision_);
}

void Document::preview(std::shared_ptr<const Rig> rig) {
    show_preview(std::move(rig), false);
}

void Document::preview_stroke(std::shared_ptr<const Rig> rig) {
    if (!is_forming())
        show_preview(std::move(rig), true);
}

void Document::show_preview(std::shared_ptr<const Rig> rig, bool is_stroke) {
    if (!rig && !preview_)
        return;
    preview_ = std::move(rig);
    previews_stroke_ = is_stroke;
    if (!preview_)
        subject_previews_.clear();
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
