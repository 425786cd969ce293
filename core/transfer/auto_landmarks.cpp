#include "core/transfer/auto_landmarks.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"

#include <algorithm>

namespace marrow {
namespace {

constexpr int most_tips = 7;
constexpr int candidates_tried = 8;

/// Only the most prominent of tips that lie close together, as a hand's fingers do.
std::vector<int> distinct_tips(const SpectralShape& shape) {
    std::vector<int> tips;
    for (const int tip : find_extremities(shape.graph, shape.nodes.positions, 4 * most_tips)) {
        const std::vector<double> distances = graph_distances(shape.graph, shape.nodes.positions, std::array{tip});
        const double near = 0.25 * std::ranges::max(distances);
        if (count_of(tips) < most_tips && std::ranges::none_of(tips, [&](int kept) { return distances[kept] < near; }))
            tips.push_back(tip);
    }
    return tips;
}

struct Tips {
    std::vector<int> nodes;
    Eigen::MatrixXd distances; ///< Among the tips, in units of the shape's mean distance from them.
    Eigen::VectorXd bulk;      ///< The logarithm of the area near each, which tells a head from a hand.
    Eigen::VectorXd reach;     ///< The logarithm of each one's mean distance from the surface.

    /// Near 1 for a left and a right tip of the same kind, in any pose. It tells two hind legs from a leg and a tail.
    double twinship(int a, int b) const {
        return std::exp(-std::hypot(0.5 * (bulk[a] - bulk[b]), reach[a] - reach[b]) / 0.05);
    }

    explicit Tips(const SpectralShape& shape) : nodes(distinct_tips(shape)) {
        distances.resize(count_of(nodes), count_of(nodes));
        bulk.resize(count_of(nodes));
        reach.resize(count_of(nodes));
        double mean = 0;
        for (int i = 0; i < count_of(nodes); ++i) {
            const std::vector<double> found = graph_distances(shape.graph, shape.nodes.positions, std::array{nodes[i]});
            const auto all = Eigen::ArrayXd::Map(found.data(), count_of(found));
            for (int j = 0; j < count_of(nodes); ++j)
                distances(i, j) = found[nodes[j]];
            const double own_mean = all.matrix().dot(shape.masses);
            bulk[i] = std::log((-(all / (0.35 * own_mean)).square()).exp().matrix().dot(shape.masses));
            reach[i] = std::log(own_mean);
            mean += own_mean / count_of(nodes);
        }
        distances /= mean;
    }
};

struct Candidate {
    std::vector<Landmark> pairs; ///< Of tips.
    double cost = 0;
    double hand = 0;
    std::vector<int> source_of{};
};

/// Every way to give each of the first `count` source tips its own target tip.
void enumerate(const Tips& source, const Tips& target, int count, const Candidate& partial,
               std::vector<Candidate>& found) {
    const int next = count_of(partial.pairs);
    if (next == count) {
        found.push_back(partial);
        return;
    }
    for (int tip = 0; tip < count_of(target.nodes); ++tip) {
        if (std::ranges::find(partial.pairs, tip, &Landmark::target) != partial.pairs.end())
            continue;
        Candidate longer = partial;
        longer.cost += 0.1 * std::pow(source.bulk[next] - target.bulk[tip], 2);
        for (const Landmark& pair : partial.pairs)
            longer.cost += std::pow(source.distances(next, pair.source) - target.distances(tip, pair.target), 2) +
                           std::pow(source.twinship(next, pair.source) - target.twinship(tip, pair.target), 2);
        longer.pairs.push_back({next, tip});
        enumerate(source, target, count, longer, found);
    }
}

/// How far the tips are from a rigid motion of each other, from 0 to 1. Poses differ, so this is only a prior.
double rigid_mismatch(const SpectralShape& source, const SpectralShape& target, std::span<const Landmark> pairs) {
    RigidFit fit;
    double squares = 1e-12;
    for (const auto& [from, to] : pairs) {
        fit.add(source.nodes.positions.col(from), target.nodes.positions.col(to));
        squares += source.nodes.positions.col(from).squaredNorm() + target.nodes.positions.col(to).squaredNorm();
    }
    // Characters mostly stand the same way up, and often face the same way.
    const Mat3 turn = fit.motion().linear();
    return fit.residual() / squares + 0.1 * (1 - turn(1, 1)) + 0.03 * (1 - turn(2, 2));
}

} // namespace

FoundLandmarks find_landmarks(const SpectralShape& source, const SpectralShape& target) {
    const Tips from(source);
    const Tips to(target);
    std::vector<Candidate> candidates;
    enumerate(from, to, std::min(count_of(from.nodes), count_of(to.nodes)), {}, candidates);
    for (Candidate& candidate : candidates) {
        for (auto& [own, other] : candidate.pairs) {
            own = from.nodes[own];
            other = to.nodes[other];
        }
        candidate.cost = candidate.cost / count_of(candidate.pairs) + rigid_mismatch(source, target, candidate.pairs);
    }
    std::ranges::stable_sort(candidates, {}, &Candidate::cost);
    candidates.resize(std::min(count_of(candidates), candidates_tried));

    parallel_for(count_of(candidates), 1, [&](int i) {
        Candidate& candidate = candidates[i];
        FunctionalMap map =
            zoom_out(source, target, map_from_descriptors(source, target, candidate.pairs), 2 * first_map_size, 5);
        candidate.hand = handedness(source, target, map);
        candidate.cost += distortion(map) + 0.5 * (1 - candidate.hand);
        candidate.cost += 3 * tighten(source, target, {}, map, 2);
        candidate.source_of = map.source_of;
    });
    std::ranges::stable_sort(candidates, {}, &Candidate::cost);
    const Candidate& best = candidates.front();
    const auto differs = [&](const Candidate& other) {
        return (gather(source.nodes.positions, best.source_of) - gather(source.nodes.positions, other.source_of))
                   .colwise()
                   .norm()
                   .mean() > 0.05;
    };
    const auto rival = std::ranges::find_if(candidates, differs);
    return {best.pairs, rival == candidates.end() ? 1 : std::min(1.0, (rival->cost - best.cost) / 0.2)};
}

} // namespace marrow
