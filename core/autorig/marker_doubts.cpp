#include "core/autorig/marker_doubts.h"

#include "core/base/words.h"
#include "core/mesh/objects.h"
#include "core/skin/skeleton_check.h"

namespace marrow {
namespace {

/// A marker is on the wrong side if its twin's place is this much nearer than its own.
constexpr double nearer_to_twin = 3;

std::string markers_in_words(std::span<const std::string> names) {
    return names.size() == 1 ? "The marker " + names[0] + " lies" : "The markers " + list_in_words(names, 12) + " lie";
}

} // namespace

std::vector<Warning> doubts_about_markers(std::span<const BodyMarker> markers, const BodyJoints* found,
                                          const Mesh& mesh) {
    if (markers.empty())
        return {};
    const SurfaceQuery surface(mesh.positions, moving_triangles(mesh));
    const std::vector<BodyMarker> expected = found != nullptr ? markers_of(*found) : std::vector<BodyMarker>();
    std::vector<std::string> outside;
    std::vector<std::string> swapped;
    for (const BodyMarker& marker : markers) {
        const auto own = std::ranges::find(expected, marker.name, &BodyMarker::name);
        const auto twin = std::ranges::find(expected, twin_marker(marker.name), &BodyMarker::name);
        if (!mesh.triangles().empty() && lies_outside(surface, marker.place, diagonal(mesh.positions)))
            outside.push_back(marker.name);
        else if (own != expected.end() && twin != expected.end() &&
                 nearer_to_twin * (twin->place - marker.place).norm() < (own->place - marker.place).norm())
            swapped.push_back(marker.name);
    }
    std::vector<Warning> doubts;
    if (!outside.empty())
        doubts.push_back({.kind = WarningKind::Joints,
                          .cause = markers_in_words(outside) + " outside the body.",
                          .remedy = "Move each onto its joint. A marker file has the mesh's own axes and unit."});
    if (!swapped.empty())
        doubts.push_back(
            {.kind = WarningKind::SwappedSides,
             .cause = markers_in_words(swapped) + " on the other side of the body, so the sides may be swapped.",
             .remedy = "Left means the character's own left."});
    return doubts;
}

} // namespace marrow
