#include "core/autorig/surface_doubts.h"

#include "core/anatomy/stance.h"
#include "core/base/words.h"
#include "core/skin/skeleton_check.h"

#include <map>

namespace marrow {
namespace {

/// Of the skin. Figures whose limbs stand free stay under half of this.
constexpr double torn_by_stance = 0.01;

} // namespace

Warning doubt_about_specks(std::vector<int> vertices) {
    return {.kind = WarningKind::Scenery,
            .cause = "Tiny pieces lie far from it. They stay still, as the object \"specks\".",
            .remedy = "Delete that object if it is dirt.",
            .vertices = std::move(vertices)};
}

Warning doubt_about_base(std::vector<int> vertices) {
    return {.kind = WarningKind::Scenery,
            .cause = "It stands on a floor or a pedestal, which stays still, as the object \"base\".",
            .remedy = "Delete that object if you do not want it.",
            .vertices = std::move(vertices)};
}

Warning doubt_about_fused_limbs(const Skeleton& skeleton, std::span<const FusedPlace> places) {
    Warning doubt{.kind = WarningKind::FusedLimbs, .remedy = "Cut them apart.", .flag = "--separate-limbs"};
    std::vector<std::string> pairs;
    for (const FusedPlace& place : places) {
        pairs.push_back("the " + place_name(skeleton, place.bone) + " to the " +
                        place_name(skeleton, place.other_bone));
        doubt.vertices.insert(doubt.vertices.end(), place.vertices.begin(), place.vertices.end());
    }
    doubt.cause = "Its surface fuses " + list_in_words(pairs) + ", so it tears when they move.";
    return doubt;
}

std::string describe_cut(const Skeleton& skeleton, const FusedPlace& cut) {
    return "the " + place_name(skeleton, cut.bone) + " from the " + place_name(skeleton, cut.other_bone);
}

std::optional<Warning> doubt_about_stance(const Rig& modelled, const Rig& stood) {
    double share = 0;
    std::vector<int> torn = torn_vertices(modelled.mesh, stood.mesh.positions, &share);
    if (share <= torn_by_stance)
        return std::nullopt;
    std::map<int, int> by_bone;
    for (const int vertex : torn)
        ++by_bone[stood.weights.leading_bone(vertex)];
    const int worst = std::ranges::max_element(by_bone, {}, [](const auto& entry) { return entry.second; })->first;
    return Warning{.kind = WarningKind::Stance,
                   .cause = "Standing it up stretches or crushes its skin, most of all at the " +
                            place_name(stood.skeleton, worst) + ".",
                   .remedy = "Bind it as it was modelled.",
                   .flag = "--stance keep",
                   .vertices = std::move(torn)};
}

} // namespace marrow
