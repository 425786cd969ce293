#include "core/predict/body/stray_regions.h"

#include "core/base/disjoint_sets.h"

#include <deque>
#include <map>
#include <utility>

namespace marrow {
namespace {

/// The connected pieces of each region on each shell.
class RegionPieces {
public:
    explicit RegionPieces(const SkinRegions& regions)
        : regions_(regions), count_(regions.node_count()), labels_(count_), pieces_(count_), areas_(count_) {
        for (int node = 0; node < count_; ++node)
            labels_[node] = regions.likeliest(node);
        for (const auto& [a, b] : regions.patches.graph.edges()) {
            if (labels_[a] == labels_[b] && regions.shells[a] == regions.shells[b])
                pieces_.join(a, b);
        }
        for (int node = 0; node < count_; ++node) {
            double& most = largest_[{regions.shells[node], labels_[node]}];
            most = std::max(most, areas_[pieces_.find(node)] += regions.areas[node]);
        }
    }

    std::vector<bool> find_strays(const BodyPlan& plan) {
        std::vector<bool> is_stray(count_);
        for (int node = 0; node < count_; ++node)
            is_stray[node] = is_small(node);
        for (int label = index_of(SkinRegion::UpperArm); label < body_region_count; ++label)
            mark_unattached(label, plan, is_stray);
        if (plan.is_person)
            return is_stray;
        for (int node = 0; node < count_; ++node) {
            // An animal holds and wears nothing.
            if (labels_[node] == index_of(SkinRegion::Prop) || labels_[node] == index_of(SkinRegion::Skirt))
                is_stray[node] = true;
        }
        return is_stray;
    }

private:
    double area_at(int node) { return areas_[pieces_.find(node)]; }
    double largest_beside(int node, int label) { return largest_[{regions_.shells[node], label}]; }

    bool is_small(int node) {
        constexpr double small = 0.25; // Of the largest piece there of the region, or of its twin, as on a boot.
        const int label = labels_[node];
        const int first_right = index_of(SkinRegion::UpperArm, Side::Right);
        const int twin =
            label < index_of(SkinRegion::UpperArm) ? label : label + (label < first_right ? 1 : -1) * limb_region_count;
        return label < body_region_count &&
               area_at(node) < small * std::max(largest_beside(node, label), largest_beside(node, twin));
    }

    /// No second forearm or shin grows out of something else, as the end of an elephant's trunk seems to.
    void mark_unattached(int label, const BodyPlan& plan, std::vector<bool>& is_stray) {
        std::vector<bool> is_attached(count_);
        std::vector<bool> is_on_head(count_);
        const bool is_upper = (label - index_of(SkinRegion::UpperArm)) % 3 == 0;
        for (int node = 0; node < count_; ++node) {
            if (labels_[node] != label)
                continue;
            for (const int other : regions_.patches.graph[node]) {
                if (!is_stray[other] &&
                    (labels_[other] == (is_upper ? 0 : label - 1) || labels_[other] >= body_region_count))
                    is_attached[pieces_.find(node)] = true;
                if (labels_[other] == index_of(SkinRegion::Head) && !plan.is_person &&
                    regions_.shells[other] == regions_.shells[node])
                    is_on_head[pieces_.find(node)] = true;
            }
        }
        for (int node = 0; node < count_; ++node) {
            if (labels_[node] == label && !is_attached[pieces_.find(node)] &&
                (area_at(node) < largest_beside(node, label) || (is_on_head[pieces_.find(node)] && !is_upper)))
                is_stray[node] = true;
        }
    }

    const SkinRegions& regions_;
    int count_;
    std::vector<int> labels_;
    DisjointSets pieces_;
    std::vector<double> areas_;                     ///< By each piece's representative.
    std::map<std::pair<int, int>, double> largest_; ///< By shell and label.
};

/// For each node, whether it is on a loose piece that is mostly on the trunk and is not the head's own skin.
std::vector<bool> find_packs(const SkinRegions& regions) {
    constexpr double own_share_of_head = 1.0 / 3; // A hood or a bedroll behind the neck has less.
    const int head = index_of(SkinRegion::Head);
    std::map<int, Eigen::VectorXd> areas; // By shell, for each region.
    double head_area = 0;
    for (int node = 0; node < regions.node_count(); ++node) {
        const int label = regions.likeliest(node);
        areas.try_emplace(regions.shells[node], Eigen::VectorXd::Zero(skin_region_count)).first->second[label] +=
            regions.areas[node];
        head_area += label == head ? regions.areas[node] : 0;
    }
    std::vector<bool> is_pack;
    for (const int shell : regions.shells) {
        const Eigen::VectorXd& own = areas.at(shell);
        is_pack.push_back(own[index_of(SkinRegion::Torso)] > own.sum() / 2 &&
                          own[head] < own_share_of_head * head_area);
    }
    return is_pack;
}

/// Hair hangs from the head. What only lies on the back, as a pack and its straps do, goes with the trunk.
void keep_hair_on_head(SkinRegions& regions) {
    const std::vector<bool> is_pack = find_packs(regions);
    const auto is = [&](int node, SkinRegion region) {
        return !is_pack[node] && regions.likeliest(node) == index_of(region);
    };
    std::vector<int> reached = all_indices(regions.node_count());
    std::erase_if(reached, [&](int node) { return !is(node, SkinRegion::Head); });
    std::vector<bool> hangs(regions.node_count());
    for (std::size_t next = 0; next < reached.size(); ++next) {
        for (const int other : regions.patches.graph[reached[next]]) {
            if (!hangs[other] && is(other, SkinRegion::Hair)) {
                hangs[other] = true;
                reached.push_back(other);
            }
        }
    }
    const int hair = index_of(SkinRegion::Hair);
    for (int node = 0; node < regions.node_count(); ++node) {
        if (is_pack[node] || (!hangs[node] && regions.likeliest(node) == hair))
            regions.probabilities(index_of(SkinRegion::Torso), node) +=
                std::exchange(regions.probabilities(hair, node), 0.0F);
    }
}

} // namespace

void absorb_strays(SkinRegions& regions, const BodyPlan& plan) {
    keep_hair_on_head(regions);
    std::vector<bool> is_stray = RegionPieces(regions).find_strays(plan);
    std::deque<int> front;
    for (int node = 0; node < regions.node_count(); ++node) {
        if (!is_stray[node])
            front.push_back(node);
    }
    for (; !front.empty(); front.pop_front()) {
        for (const int other : regions.patches.graph[front.front()]) {
            if (is_stray[other] && regions.shells[other] == regions.shells[front.front()]) {
                regions.probabilities.col(other) = regions.probabilities.col(front.front());
                is_stray[other] = false;
                front.push_back(other);
            }
        }
    }
}

} // namespace marrow
