#include "core/autorig/body_choice.h"

#include "core/anatomy/marked_joints.h"
#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/doubts.h"
#include "core/autorig/standard_rig.h"
#include "core/base/error.h"
#include "core/base/rotation.h"
#include "core/predict/body/body_fit.h"
#include "core/predict/predict.h"
#include "core/skin/check.h"
#include "core/skin/object_rules.h"

namespace marrow {
namespace {

/// Costs are in log odds.
struct ChoiceTuning {
    double hopeless = 0.1;     ///< The probability below which a body that nobody asked for gets no second opinion.
    double close = 2.5;        ///< A proposal that is this near to the best is rigged and checked too.
    double torn_cost = 0.4;    ///< For each percent of the skin.
    double finding_cost = 0.7; ///< For each of the check's findings.
    double marker_miss = 0.05; ///< In statures, on average: a network that is further off has seen something else.
    double marker_cost = 0.1;  ///< The mean miss of the markers that costs 1, in statures.
};

constexpr ChoiceTuning choice_tuning;

/// The standard body that the free skeleton's shape suggests, if any. The network says how likely that body is, and how
/// far the two disagree is each joint's spread.
std::optional<FoundBody> free_proposal(const Mesh& mesh, const std::string& subject, const RiggingModels& models,
                                       const RiggingOptions& options, const FoundBody& best) {
    const Transform upright(turn_between(options.up.value_or(Vec3::UnitY()), Vec3::UnitY()));
    Skeleton skeleton;
    try {
        skeleton =
            transformed(predict_rig(transformed(mesh, upright), subject, models.free_skeleton).rig, upright.inverse())
                .skeleton;
    } catch (const InputError&) { // It has no inside.
        return std::nullopt;
    }
    const BodyKind kind = recognise_roles(skeleton);
    const std::optional<BodyJoints> joints = body_joints_of(skeleton, kind);
    if (!joints || kind != options.body.value_or(kind))
        return std::nullopt;
    const Mat3 axes = body_axes(*joints);
    if (options.front && axes.row(2).dot(*options.front) < 0)
        return std::nullopt;
    const FoundBody seen = find_body(mesh, subject, models.body, {kind, axes.row(1), axes.row(2)});
    FoundBody found = body_on_joints(best.surface, *joints);
    found.spreads = (seen.joints.places - joints->places).colwise().norm().transpose().cwiseMax(seen.spreads);
    found.confidence = seen.confidence;
    constexpr double unheard = 0.02; // Of two bodies that the network thinks nothing of, the fit decides.
    found.score = std::log((seen.confidence + unheard) / (best.confidence + unheard)) - measure_fit(found).cost();
    return found;
}

/// The mean distance from where the body has them, in statures.
double miss_of_markers(const BodyJoints& body, std::span<const BodyMarker> markers) {
    double miss = 0;
    for (const BodyMarker& own : markers_of(body)) {
        if (const auto given = std::ranges::find(markers, own.name, &BodyMarker::name); given != markers.end())
            miss += (given->place - own.place).norm() / count_of(markers);
    }
    return miss / body.stature();
}

double cost_of_trial(const Mesh& mesh, const FoundBody& found, int influences) {
    SkinRegions regions(mesh, found);
    const RigCheck check = check_rig(standard_rig(mesh, found.joints, regions, influences));
    return choice_tuning.torn_cost * check.torn_percent + choice_tuning.finding_cost * count_of(check.findings);
}

} // namespace

Mesh without_ignored(const Mesh& mesh, const RiggingOptions& options, const std::string& subject) {
    if (options.ignored.empty())
        return mesh;
    const std::vector<Triangle> heeded = triangles_without(mesh, vertices_of(mesh, options.ignored));
    if (heeded.empty())
        throw InputError(subject, "all of it is ignored, so no body is left to find", "Ignore fewer objects.");
    return make_mesh(mesh.positions, heeded);
}

FoundBody choose_body(const Mesh& mesh, const std::string& subject, const RiggingModels& models,
                      const RiggingOptions& options) {
    std::vector<FoundBody> proposals =
        propose_bodies(mesh, subject, models.body, {options.body, options.up, options.front});
    if (body_of_markers(options.markers) || (!options.body && proposals[0].confidence < choice_tuning.hopeless))
        return std::move(proposals[0]);
    if (!is_believable(proposals[0])) {
        if (std::optional<FoundBody> free = free_proposal(mesh, subject, models, options, proposals[0]))
            proposals.push_back(std::move(*free));
    }
    for (FoundBody& found : proposals) // One marker must not change which body is chosen, unless it fits another.
        found.score -= miss_of_markers(found.joints, options.markers) / choice_tuning.marker_cost;
    const double best = std::ranges::max_element(proposals, {}, &FoundBody::score)->score;
    std::erase_if(proposals, [&](const FoundBody& found) { return found.score < best - choice_tuning.close; });
    if (proposals.size() > 1) {
        for (FoundBody& found : proposals)
            found.score -= cost_of_trial(mesh, found, options.influences);
    }
    return std::move(*std::ranges::max_element(proposals, {}, &FoundBody::score));
}

std::vector<bool> obey_markers(FoundBody& found, const RiggingOptions& options) {
    const bool is_seen = is_believable(found);
    const BodyJoints before = found.joints;
    std::vector<bool> settled = apply_markers(found.joints, options.markers);
    const double miss = (found.joints.places - before.places).colwise().norm().mean() / before.stature();
    if (options.markers.empty() || (is_seen && miss < choice_tuning.marker_miss))
        return settled;
    const std::optional<BodyKind> marked_kind = body_of_markers(options.markers);
    const std::vector<BodyMarker> markers = with_given(markers_of(found.joints), options.markers);
    BodyJoints joints =
        joints_from_markers(options.body.value_or(is_seen ? before.kind : marked_kind.value_or(before.kind)), markers,
                            found.surface.positions);
    std::vector<BodyMarker> fine = options.markers;
    std::erase_if(fine, [](const BodyMarker& marker) { return std::ranges::count(marker_names(), marker.name) > 0; });
    apply_markers(joints, fine);
    FoundBody marked = body_on_joints(found.surface, joints);
    marked.confidence = marked_kind ? 1 : found.confidence;
    if (!marked_kind) // What has no marker is still the network's guess.
        marked.spreads = found.spreads;
    found = std::move(marked);
    return marked_kind ? std::vector(settled.size(), true) : settled;
}

} // namespace marrow
