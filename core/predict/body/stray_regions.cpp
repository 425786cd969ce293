#include "core/predict/body/stray_regions.h"

#include "core/base/disjoint_sets.h"
#include "core/predict/body/stray_regions.h"

#include <deque>
#include <map>

namespace marrow {

void absorb_strays(SkinRegions& regions, BodyKind kind) {
    const int count = regions.node_count();
    std::vector<int> labels(count);
    for (int node = 0; node < count; ++node)
        labels[node] = regions.likeliest(node);
    DisjointSets pieces(count);
    for (const auto& [a, b] : regions.patches.graph.edges()) {
        if (labels[a] == labels[b] && regions.shells[a] == regions.shells[b])
            pieces.join(a, b);
    }
    std::vector<double> areas(count);
    std::map<std::pair<int, int>, double> largest;
    for (int node = 0; node < count; ++node) {
        double& most = largest[{regions.shells[node], labels[node]}];
        most = std::max(most, areas[pieces.find(node)] += regions.areas[node]);
    }
    std::vector<bool> is_stray(count);
    std::deque<int> front;
    for (int node = 0; node < count; ++node) {
        constexpr double small = 0.25; // Of the largest piece there of the region, or of its twin, as on a boot.
        const int label = labels[node];
        const int first_right = index_of(SkinRegion::UpperArm, Side::Right);
        const int twin =
            label < index_of(SkinRegion::UpperArm) ? label : label + (label < first_right ? 1 : -1) * limb_region_count;
        is_stray[node] = labels[node] < body_region_count &&
                         areas[pieces.find(node)] < small * std::max(largest[{regions.shells[node], label}],
                                                                     largest[{regions.shells[node], twin}]);
    }
    // Nor does a second forearm or shin grow out of something else, as the end of an elephant's trunk seems to.
    for (int label = index_of(SkinRegion::UpperArm); label < body_region_count; ++label) {
        std::vector<bool> is_attached(count);
        std::vector<bool> is_on_head(count);
        const bool is_upper = (label - index_of(SkinRegion::UpperArm)) % 3 == 0;
        for (int node = 0; node < count; ++node) {
            for (const int other : labels[node] == label ? regions.patches.graph[node] : std::span<const int>()) {
                if (!is_stray[other] &&
                    (labels[other] == (is_upper ? 0 : label - 1) || labels[other] >= body_region_count))
                    is_attached[pieces.find(node)] = true;
                if (labels[other] == index_of(SkinRegion::Head) && kind == BodyKind::Quadruped &&
                    regions.shells[other] == regions.shells[node])
                    is_on_head[pieces.find(node)] = true;
            }
        }
        for (int node = 0; node < count; ++node) {
            if (labels[node] == label && !is_attached[pieces.find(node)] &&
                (areas[pieces.find(node)] < largest[{regions.shells[node], label}] ||
                 (is_on_head[pieces.find(node)] && !is_upper)))
                is_stray[node] = true;
        }
    }
    for (int node = 0; node < count; ++node) {
        // An animal holds and wears nothing.
        for (const SkinRegion outfit : {SkinRegion::Prop, SkinRegion::Skirt})
            is_stray[node] = is_stray[node] || (kind == BodyKind::Quadruped && labels[node] == index_of(outfit));
        if (!is_stray[node])
            front.push_back(node);
    }
    for (; !front.empty(); front.pop_front()) {
        for (const int other : regions.patches.graph[front.front()]) {
            if (is_stray[other] && regions.shells[other] == regions.shells[front.front()]) {
                regions.chances.col(other) = regions.chances.col(front.front());
                is_stray[other] = false;
                front.push_back(other);
            }
        }
    }
}

} // namespace marrow
