#include "ui/actions/marking.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/jobs/project_rigs.h"
#include "core/jobs/rigging.h"
#include "core/rig/edit/joint_sliding.h"
#include "core/rig/edit/restructure.h"
#include "ui/style/controls.h"

namespace marrow::ui {
namespace {

/// A heavier skin follows only once the marker is let go, so that the drag stays smooth.
constexpr int most_vertices_in_a_drag = 100'000;

/// Null if there is none.
std::shared_ptr<const Points> marked_positions(const Project& project) {
    const int marked = marked_example(project);
    return marked < project.examples.size() ? project.examples[marked].positions : nullptr;
}

} // namespace

Marking::Marking(Workbench& bench) : bench_(bench) {
    bench.offer_remedy(WarningKind::Joints, [this](const Warning&) {
        return Workbench::Remedy{tr("Show Markers"), [this] { show(); }};
    });
    connect(&bench.document, &Document::project_changed, this, &Marking::follow_document);
    connect(&bench.view, &ViewState::changed, this, &Marking::follow_document);
}

void Marking::show() {
    if (!marked_positions(bench_.document.project()))
        return;
    bench_.view.update([](View& v) {
        v.workspace = Workspace::Rig;
        v.tool = ToolKind::Markers;
    });
    Q_EMIT bench_.moved();
    bench_.after_solving([this] { look_for_body(); });
}

void Marking::follow_document() {
    const Project& project = bench_.document.project();
    const auto positions = bench_.view->tool == ToolKind::Markers ? marked_positions(project) : nullptr;
    const std::shared_ptr<const Rig> rig = positions ? project.rig : nullptr;
    const auto before = std::exchange(base_for_, {rig, positions});
    if (before == base_for_)
        return;
    const bool fits = rig && rig->mesh.vertex_count() == count_of(*positions);
    if (fits && is_creature(rig->skeleton))
        return set_base(*rig, std::nullopt);
    if (fits && body_joints_of(rig->skeleton, rig->body)) {
        Rig bound = bound_on(*rig, *positions);
        std::optional<BodyJoints> joints = body_joints_of(bound.skeleton, bound.body);
        return set_base(std::move(bound), std::move(joints));
    }
    if (before.second != positions) {
        base_.reset();
        joints_.reset();
    }
    drag(std::nullopt);
}

void Marking::look_for_body() {
    const Project& project = bench_.document.project();
    if (base_ || bench_.view->tool != ToolKind::Markers || !marked_positions(project))
        return;
    bench_.solver.start(tr("Looking for a body"), [this, project](RigObserver&) -> TaskRunner::Finish {
        return [this, mesh = Mesh{*marked_positions(project), project.examples.mesh().surface},
                joints = find_marked_joints(project, bench_.models)] {
            set_base({mesh, standard_skeleton(joints), SkinWeights(mesh.vertex_count(), 1)}, joints);
        };
    });
}

void Marking::set_base(Rig rig, std::optional<BodyJoints> joints) {
    const bool is_same_skin =
        base_ && base_->mesh.surface == rig.mesh.surface && base_->mesh.positions == rig.mesh.positions;
    rig.clips.clear();
    base_ = std::make_shared<const Rig>(std::move(rig));
    joints_ = std::move(joints);
    if (base_->mesh.triangles().empty())
        skin_ = {};
    else if (!is_same_skin)
        skin_ = prepare_in_background<MarkedSkin>(
            [base = base_] { return std::make_shared<const MarkedSkin>(base->mesh); });
    drag(std::nullopt);
}

BodyJoints Marking::marked_joints(std::span<const BodyMarker> more) const {
    BodyJoints joints = joints_.value_or(BodyJoints());
    std::vector<BodyMarker> given = bench_.document.project().rigging_options().markers;
    std::erase_if(given,
                  [&](const BodyMarker& own) { return std::ranges::count(more, own.name, &BodyMarker::name) > 0; });
    given.insert(given.end(), more.begin(), more.end());
    apply_markers(joints, given);
    return joints;
}

std::vector<BodyMarker> Marking::with_twin(const BodyMarker& marker) const {
    return bench_.view->mirrors && skin() != nullptr ? skin()->on_both_sides(marked_joints(), marker)
                                                     : std::vector{marker};
}

void Marking::drag(std::optional<BodyMarker> marker) {
    shown_.reset();
    markers_.clear();
    if (base_) {
        Rig rig = *base_;
        Skeleton moved = rig.skeleton;
        if (joints_) {
            const BodyJoints joints = marked_joints(marker ? with_twin(*marker) : std::vector<BodyMarker>());
            moved = following_joints(std::move(moved), *joints_, joints);
            markers_ = all_markers_of(joints);
        } else {
            moved = marker ? with_limb_marker(std::move(moved), *marker, bench_.sides()) : moved;
            markers_ = limb_markers_of(moved);
        }
        if (!marker || rig.mesh.vertex_count() <= most_vertices_in_a_drag)
            slide_weights(rig, moved);
        rig.skeleton = std::move(moved);
        shown_ = std::make_shared<const Rig>(std::move(rig));
    }
    Q_EMIT changed();
}

void Marking::place(const BodyMarker& marker) {
    bench_.solver.cancel();
    bench_.document.preview(nullptr);
    if (joints_) {
        bench_.document.commit(tr("Move Marker"), with_markers(bench_.document.project(), with_twin(marker)));
        drag(std::nullopt);
        return Q_EMIT bench_.rigging_wanted({}, bench_.document.project());
    }
    const bool has_moved = bench_.edit_skeleton(tr("Move Marker"), [&](Rig rig) {
        Skeleton moved = with_limb_marker(rig.skeleton, marker, bench_.sides());
        slide_weights(rig, moved);
        replace_skeleton(rig, std::move(moved), all_indices(rig.bone_count()));
        return rig;
    });
    if (has_moved && stood_from(bench_.document.project()))
        Q_EMIT bench_.rigging_wanted({}, bench_.document.project());
}

void Marking::load(const QString& path) {
    try {
        Q_EMIT bench_.rigging_wanted(tr("Load Markers"), with_marker_file(bench_.document.project(), from_qt(path)));
    } catch (const Error& error) {
        Q_EMIT bench_.noticed({Notice::Severity::Error, QString::fromUtf8(error.what())});
    }
}

void Marking::save(const QString& path) {
    bench_.filer.start_unbroken(tr("Saving"), [this, path, project = bench_.document.project()](RigObserver&) {
        const Points& marked = *marked_positions(project);
        const bool fits = project.rig && project.rig->mesh.vertex_count() == count_of(marked);
        const std::optional<BodyJoints> own =
            fits ? body_joints_of(bound_on(*project.rig, marked).skeleton, project.rig->body) : std::nullopt;
        write_file(from_qt(path), marker_file_text(project, own ? *own : find_marked_joints(project, bench_.models)));
        return TaskRunner::Finish();
    });
}

} // namespace marrow::ui
