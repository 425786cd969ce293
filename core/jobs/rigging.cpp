#include "core/jobs/rigging.h"

#include "core/anatomy/body_plan.h"
#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/role_finding.h"
#include "core/anatomy/role_names.h"
#include "core/autorig/body_choice.h"
#include "core/autorig/doubts.h"
#include "core/autorig/kept_work.h"
#include "core/base/assertion.h"
#include "core/io/marker_file.h"
#include "core/io/model_file.h"
#include "core/jobs/learning.h"
#include "core/jobs/models.h"
#include "core/jobs/placing.h"
#include "core/jobs/project_rigs.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/body/find_body.h"
#include "core/rig/edit/reshaping.h"
#include "core/rig/part_of_job.h"
#include "core/scan/armpits.h"
#include "core/scan/evening.h"
#include "core/scan/wrapped_rig.h"
#include "core/skin/check.h"

namespace marrow {
namespace {

/// Shows the rigs that form where the character stood before, so that it does not fall over while it is rigged again.
class StandingSnapshots : public PartOfJob {
public:
    StandingSnapshots(RigObserver* whole, double from, const Transform& standing)
        : PartOfJob(whole, from, 1), standing_(standing) {}

    void show(const std::shared_ptr<const Rig>& snapshot) override {
        PartOfJob::show(standing_.matrix().isIdentity()
                            ? snapshot
                            : std::make_shared<const Rig>(transformed(*snapshot, standing_)));
    }

private:
    Transform standing_;
};

/// Options that were chosen for a body that the character turned out not to have.
void warn_of_unused_options(const RiggingOptions& options, const Rig& rig, const std::string& subject,
                            std::vector<Warning>& warnings) {
    const BodyPlan* plan = find_plan(rig.body);
    const auto unused = [&](const std::string& consequence) {
        const std::string what = plan != nullptr ? "is a " + plan->name : "is neither a humanoid nor a quadruped";
        warnings.push_back({.kind = WarningKind::UnusedOption,
                            .subject = subject,
                            .cause = "It " + what + ", so " + consequence + ".",
                            .remedy = "If that is wrong, choose its body.",
                            .flag = "--body"});
    };
    if (options.naming != Naming::Marrow && plan == nullptr && !is_creature(rig.skeleton))
        unused("its bones have no standard names");
    if (options.stance == Stance::A && (plan == nullptr || !plan->has_stance()))
        unused("it has no A-pose");
    if (options.fingers == Fingers::On && (plan == nullptr || !plan->is_person))
        unused("it gets no fingers");
    if (options.face_bones && plan == nullptr)
        unused("it gets no eyes and no jaw");
    if (options.separates_limbs && plan == nullptr)
        unused("no limbs are cut apart");
}

/// The examples gain the vertices that a cut added, so that they still go with the rig. Those that are switched off
/// move each as they move the nearest that was there.
Project with_remeshed_example(Project project, const Mesh& remeshed) {
    const int given = project.examples.mesh().vertex_count();
    const PointSearch search(remeshed.positions.leftCols(given));
    ExampleSet examples(remeshed);
    for (Example example : project.examples) {
        Points positions = remeshed.positions;
        for (int vertex = 0; vertex < remeshed.vertex_count() && !example.enabled; ++vertex) {
            const int source = vertex < given ? vertex : search.nearest(remeshed.positions.col(vertex));
            positions.col(vertex) += example.positions->col(source) - remeshed.positions.col(source);
        }
        example.positions = std::make_shared<const Points>(std::move(positions));
        example.confidence = nullptr;
        examples.add(std::move(example));
    }
    project.examples = std::move(examples);
    project.rest_mesh = nullptr;
    return project;
}

/// The rig that a base mesh came with, on the build that it was wrapped to.
RiggedCharacter with_templates_rig(const Rig& own, const Mesh& build, const RiggingOptions& options,
                                   const std::string& subject) {
    if (own.mesh.vertex_count() != build.vertex_count())
        throw InputError(subject, "the rig of its base mesh is not of that mesh", "Choose the mesh to rig again.");
    RiggedCharacter result{reshaped(own, build.positions)};
    result.rig.mesh = build;
    result.rig.body = recognise_roles(result.rig.skeleton);
    result.evidence.body = 1;
    if (result.rig.body != BodyKind::Free) {
        result.rig = stood_up(std::move(result.rig), options.stance, subject, &result.moved);
        if (options.naming != Naming::Marrow)
            name_by_roles(result.rig.skeleton, options.naming);
    }
    if (std::optional<Warning> doubt = doubt_about_unit(bounds(result.rig.mesh.positions).sizes().y());
        doubt && result.rig.body == BodyKind::Humanoid) {
        doubt->subject = subject;
        result.warnings.push_back(*doubt);
    }
    return result;
}

/// Adds the check's findings and the confidence to the result.
/// @param known a check that was already made of this very rig.
void try_rig(const Rig& rig, RiggingResult& result, std::optional<RigCheck> known = std::nullopt) {
    // A free skeleton from poses has been tried on those, and nobody knows its range.
    const bool has_range = rig.body != BodyKind::Free || result.project.active_examples().size() == 1;
    RigCheck check = known ? std::move(*known) : has_range ? check_rig(rig) : RigCheck();
    result.body.evidence.torn_percent = check.torn_percent;
    result.body.confidence = chance_of_sound(result.body.evidence, rig.body);
    const bool is_explained = !check.findings.empty() || std::ranges::any_of(result.warnings, [](const Warning& own) {
        return own.kind == WarningKind::Body || own.kind == WarningKind::Joints;
    });
    if (const std::optional<Warning> doubt = doubt_about_chance(result.body.confidence, rig.body);
        doubt && !is_explained)
        check.findings.push_back(*doubt);
    result.findings = check.findings.size();
    for (Warning& finding : check.findings) {
        finding.subject = character_name(result.project);
        result.warnings.push_back(std::move(finding));
    }
}

} // namespace

RiggingResult rig_project(Project project, const ModelFiles& models, RigObserver* observer,
                          const ScanCallback& on_fitted) {
    if (has_several_subjects(project))
        return {learn_project(std::move(project), models, observer, on_fitted)};
    const std::shared_ptr<const Rig> old = project.rig;
    const std::shared_ptr<const Surface> old_surface = project.examples.mesh().surface;
    const Transform stood = project.standing;
    project = as_given(with_only_rig(std::move(project), nullptr));
    project.rigging = project.rigging_options();
    const RiggingOptions options = *project.rigging;

    constexpr double registering_share = 0.75; // Of the time, roughly.
    const double share = needs_registration(project) ? registering_share : 0;
    PartOfJob registering(observer, 0, share);
    StandingSnapshots rigging(observer, share, stood);
    RiggingResult result{
        register_project(std::move(project), models, options.body, &registering, on_fitted, TemplateShape::Subjects)};
    const BodyNetwork body = load_body_network(models.body);
    const ExampleSet active = result.project.active_examples();
    const std::optional<Mesh> rest = result.project.learn_options().rest;
    const bool is_wrapped = rest && !result.project.scans.empty();
    const std::shared_ptr<const Rig> own = is_wrapped ? result.project.template_rig : nullptr;
    RiggedCharacter found =
        own ? with_templates_rig(*own, *rest, options, character_name(result.project))
            : rig_character(active, rest, {body, load_skeleton_network(models).get()}, options, &rigging);
    if (is_wrapped && (own || active.size() == 1) && !found.remeshed)
        found.rig = fitted_to_wraps(std::move(found.rig), transformed(active, found.moved));
    if (is_wrapped && active.size() > 1 && options.stance != Stance::Keep)
        found.rig.mesh = reposed(found.rig.mesh, evened(result.project.examples.mesh(), found.rig.mesh.positions));
    if (!rest && !result.project.scans.empty() && found.rig.body == BodyKind::Humanoid &&
        options.stance != Stance::Keep)
        found.rig.mesh = reposed(found.rig.mesh, with_smooth_armpits(found.rig));

    result.body = {found.rig.body,
                   found.up,
                   found.front,
                   0,
                   transformed(found.markers, found.moved),
                   found.cuts,
                   found.evidence,
                   std::move(found.joints)};
    if (result.body.joints)
        result.body.joints->places = found.moved * result.body.joints->places;
    result.warnings.insert(result.warnings.end(), found.warnings.begin(), found.warnings.end());
    warn_of_unused_options(options, found.rig, character_name(result.project), result.warnings);
    if (options.separates_limbs && result.project.active_examples().size() > 1)
        result.warnings.push_back({.kind = WarningKind::UnusedOption,
                                   .subject = character_name(result.project),
                                   .cause = "No limbs are cut apart, as its poses would lose their shared vertices.",
                                   .remedy = "Rig one mesh alone."});
    const bool shares_vertices = has_same_faces(*old_surface, result.project);
    if (found.remeshed)
        result.project = with_remeshed_example(std::move(result.project), *found.remeshed);
    if (old) {
        const ExampleSet given = result.project.active_examples();
        const bool is_one_mesh = given.size() == 1 && result.project.rest_example < 0;
        keep_work(found.rig, *old,
                  {options.naming, found.moved * stood.inverse(), is_one_mesh ? &given.positions(0) : nullptr,
                   is_one_mesh && found.rig.body == BodyKind::Free, shares_vertices},
                  result.warnings);
    }
    try_rig(found.rig, result, old ? std::nullopt : std::move(found.check));
    result.project = stood_by(std::move(result.project), found.moved);
    result.project.rig = std::make_shared<const Rig>(std::move(found.rig));
    return result;
}

void check_again(RiggingResult& result) {
    result.warnings.resize(result.warnings.size() - result.findings);
    try_rig(*result.project.rig, result);
}

int marked_example(const Project& project) {
    if (project.rest_example >= 0)
        return project.rest_example;
    return static_cast<int>(std::ranges::find(project.examples, true, &Example::enabled) - project.examples.begin());
}

BodyJoints find_marked_joints(const Project& project, const ModelFiles& models) {
    MARROW_ASSERT(marked_example(project) < project.examples.size());
    const Example& example = project.examples[marked_example(project)];
    const RiggingOptions options = project.rigging_options();
    const Mesh mesh = without_ignored({*example.positions, project.examples.mesh().surface}, options, example.name);
    FoundBody found = find_body(mesh, example.name, load_body_network(models.body),
                                {options.body == BodyKind::Free ? std::nullopt : options.body});
    apply_markers(found.joints, options.markers);
    return found.joints;
}

Project with_markers(Project project, std::span<const BodyMarker> markers) {
    RiggingOptions& options = project.rigging.emplace(project.rigging_options());
    for (const BodyMarker& marker : markers) {
        std::erase_if(options.markers, [&](const BodyMarker& other) { return other.name == marker.name; });
        options.markers.push_back(marker);
    }
    if (options.body == BodyKind::Free)
        options.body.reset();
    // A marker is the later word on a joint that was moved by hand.
    return with_each_rig(std::move(project), [&](Rig rig) {
        for (const BodyMarker& marker : markers) {
            if (const Role role = marked_role(rig.body, marker.name);
                role.is_known() && find_role(rig.skeleton, role) >= 0)
                rig.skeleton[find_role(rig.skeleton, role)].locks.joint = false;
        }
        return rig;
    });
}

Project with_marker_file(Project project, const Path& path) {
    const std::vector<BodyMarker> markers = transformed(read_markers(path), project.from_files);
    return with_markers(std::move(project), markers);
}

std::string marker_file_text(const Project& project, std::vector<BodyMarker> markers) {
    return markers_text(transformed(std::move(markers), project.from_files.inverse()));
}

std::string marker_file_text(const Project& project, const BodyJoints& joints) {
    const std::vector<BodyMarker> given = project.rigging_options().markers;
    std::string text = marker_file_text(project, with_given(markers_of(joints), given));
    for (const BodyMarker& marker : with_given(fine_markers_of(joints), given)) {
        const bool is_placed = std::ranges::count(given, marker.name, &BodyMarker::name) > 0;
        text += (is_placed ? "" : "# ") + marker_file_text(project, std::vector{marker});
    }
    return text;
}

std::vector<BodyMarker> transformed(std::vector<BodyMarker> markers, const Transform& similarity) {
    for (BodyMarker& marker : markers)
        marker.place = similarity * marker.place;
    return markers;
}

} // namespace marrow
