#include "core/remesh/separate_limbs.h"

#include "core/base/parallel.h"
#include "core/remesh/cut_weights.h"
#include "core/remesh/cutting.h"

#include <algorithm>

namespace marrow {
namespace {

/// The seam's vertices, and the heaviest bone along it on each side.
FusedPlace place_of(const Seam& seam, const HalfEdges& edges, const SeparatedMesh& body, const FreeLimb& limb) {
    FusedPlace place;
    std::vector<double> own(limb.has_bone.size());
    std::vector<double> other(limb.has_bone.size());
    const auto vertex_of = [&](int edge) { return body.mesh.surface->corners[edge]; };
    for (const int edge : seam.edges) {
        place.vertices.push_back(body.sources[vertex_of(edge)]);
        for (const int side : {edge, edges.twin[edge]}) {
            for (const auto& [bone, weight] : body.weights[vertex_of(edges.next[edges.next[side]])])
                (limb.has_bone[bone] ? own : other)[bone] += weight;
        }
    }
    if (!seam.is_loop)
        place.vertices.push_back(body.sources[vertex_of(edges.next[seam.edges.back()])]);
    const auto heaviest = [](const std::vector<double>& sums, int otherwise) {
        const auto most = std::ranges::max_element(sums);
        return *most > 0 ? static_cast<int>(most - sums.begin()) : otherwise;
    };
    place.bone = heaviest(own, limb.top_bone);
    place.other_bone = heaviest(other, limb.parent_bone);
    return place;
}

SeparatedMesh uncut(const Rig& rig) {
    return {rig.mesh, all_indices(rig.mesh.vertex_count()), {}, rig.weights};
}

} // namespace

std::vector<FusedPlace> find_fused_limbs(const Rig& rig) {
    const SeparatedMesh body = uncut(rig);
    SeamFinder finder(body.mesh, body.weights);
    std::vector<FusedPlace> places;
    const std::vector<FreeLimb> limbs = free_limbs(rig);
    std::vector<LimbBorder> borders(limbs.size());
    parallel_for(count_of(limbs), 1, [&](int index) { borders[index] = finder.find(limbs[index]); });
    for (int index = 0; index < count_of(limbs); ++index) {
        const FreeLimb& limb = limbs[index];
        for (const Seam& seam : borders[index].seams) {
            FusedPlace place = place_of(seam, finder.edges(), body, limb);
            // A seam between two limbs is found from both.
            const auto is_reported_by = [&](const FreeLimb& other) {
                return other.has_bone[place.other_bone] && std::ranges::any_of(places, [&](const FusedPlace& known) {
                           return other.has_bone[known.bone] && limb.has_bone[known.other_bone];
                       });
            };
            if (std::ranges::none_of(std::span(limbs).first(index), is_reported_by))
                places.push_back(std::move(place));
        }
    }
    return places;
}

SeparatedMesh separate_limbs(const Rig& rig) {
    SeparatedMesh body = uncut(rig);
    // One limb at a time: where three parts meet, the second cut crosses the first one's cap.
    for (const FreeLimb& limb : free_limbs(rig)) {
        SeamFinder finder(body.mesh, body.weights);
        const LimbBorder border = finder.find(limb);
        if (border.seams.empty())
            continue;
        for (const Seam& seam : border.seams)
            body.cuts.push_back(place_of(seam, finder.edges(), body, limb));
        CutMesh cut = cut_along(body.mesh, finder.edges(), border);
        body.weights = weights_after_cut(cut, body.weights, limb, border);
        for (int& source : cut.sources)
            source = body.sources[source];
        body.sources = std::move(cut.sources);
        body.mesh = std::move(cut.mesh);
    }
    return body;
}

} // namespace marrow
