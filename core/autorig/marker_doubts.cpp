#include "core/autorig/marker_doubts.h"

#include "core/autorig/doubts.h"
#include "core/autorig/marker_placing.h"
#include "core/base/words.h"
#include "core/mesh/objects.h"
#include "core/skin/skeleton_check.h"

namespace marrow {
namespace {

/// A marker is at the wrong joint if another's place is this much nearer than its own.
constexpr double nearer_to_other = 3;

/// In statures. A marker that is nearer to where it was found was not moved by hand.
constexpr double unmoved = 1e-3;

std::string markers_in_words(std::span<const std::string> names) {
    return names.size() == 1 ? "The marker " + names[0] + " lies" : "The markers " + list_in_words(names, 12) + " lie";
}

} // namespace

MarkerDoubts doubts_about_markers(std::span<const BodyMarker> markers, const FoundBody& unaided, const Mesh& mesh) {
    if (markers.empty())
        return {};
    const SurfaceQuery surface(mesh.positions, moving_triangles(mesh));
    const std::vector<BodyMarker> expected = all_markers_of(unaided.joints);
    const double stature = unaided.joints.stature();
    const auto miss_of = [&](const BodyMarker& marker, const std::string& name) {
        const auto found = std::ranges::find(expected, name, &BodyMarker::name);
        return found == expected.end() ? std::nan("") : (found->place - marker.place).norm() / stature;
    };
    const auto is_at = [&, is_seen = is_believable(unaided)](const BodyMarker& marker, const std::string& other) {
        return is_seen && nearer_to_other * miss_of(marker, other) < miss_of(marker, marker.name);
    };
    MarkerDoubts doubts;
    std::vector<std::string> outside;
    std::vector<std::string> across;
    std::vector<std::string> exchanged;
    for (const BodyMarker& marker : markers) {
        const auto is_exchanged = [&](const BodyMarker& other) {
            return is_at(marker, other.name) && is_at(other, marker.name);
        };
        if (miss_of(marker, marker.name) < unmoved)
            continue;
        if (!mesh.triangles().empty() && lies_outside(surface, marker.place, diagonal(mesh.positions))) {
            outside.push_back(marker.name);
            doubts.worst_miss = std::max(doubts.worst_miss, surface.closest(marker.place)->distance / stature);
        } else if (const bool is_across = is_at(marker, twin_marker(marker.name));
                   is_across || std::ranges::any_of(markers, is_exchanged)) {
            (is_across ? across : exchanged).push_back(marker.name);
            doubts.worst_miss = std::max(doubts.worst_miss, miss_of(marker, marker.name));
        }
    }
    if (!outside.empty())
        doubts.warnings.push_back(
            {.kind = WarningKind::Joints,
             .cause = markers_in_words(outside) + " outside the body.",
             .remedy = "Move each onto its joint. A marker file has the mesh's own axes and unit."});
    if (!across.empty())
        doubts.warnings.push_back(
            {.kind = WarningKind::SwappedSides,
             .cause = markers_in_words(across) + " on the other side of the body, so the sides may be swapped.",
             .remedy = "Left means the character's own left."});
    if (!exchanged.empty())
        doubts.warnings.push_back({.kind = WarningKind::Joints,
                                   .cause = markers_in_words(exchanged) + " at each other's joints.",
                                   .remedy = "Exchange them."});
    return doubts;
}

void discount_markers(RigEvidence& evidence, const MarkerDoubts& doubts, const FoundBody& unaided,
                      const BodyJoints& marked) {
    evidence.worst_spread = std::max(evidence.worst_spread, doubts.worst_miss);
    if (marked.kind != unaided.joints.kind)
        return;
    std::vector<bool> is_moved;
    for (int joint = 0; joint < count_of(marked.places); ++joint)
        is_moved.push_back((marked.places.col(joint) - unaided.joints.places.col(joint)).norm() >
                           unmoved * unaided.joints.stature());
    evidence.worst_spread = std::max(evidence.worst_spread, evidence_of(unaided, is_moved).worst_spread);
}

} // namespace marrow
