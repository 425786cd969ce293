#include "core/transfer/auto_landmarks.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"

#include <algorithm>

namespace marrow {
namespace {

/// A pairing's cost is in units of the squared differences between the two shapes' `Tips::distances`.
struct LandmarkTuning {
    int most_tips = 7; ///< Every pairing is listed, and there are 7! of them.
    int candidates_tried = 8;
    double tip_separation = 0.25;  ///< Of a tip's greatest geodesic distance. Nearer tips are of one limb.
    double bulk_radius = 0.35;     ///< Of a tip's mean geodesic distance: it takes in a head or a hand, not the torso.
    double twin_bulk_weight = 0.5; ///< Area goes with the square of length, so its logarithm counts half.
    double twin_tolerance = 0.05;  ///< Tips that differ by 5% are twins by 1 / e.
    double bulk_cost = 0.1;        ///< Low, since characters differ in build more than in the lengths of their limbs.
    double tilt_cost = 0.1;        ///< Characters mostly stand the same way up,
    double heading_cost = 0.03;    ///< and often face the same way.
    double mirror_cost = 0.5; ///< For each unit of handedness lost, so a mirror image costs as a meaningless map does.
    double strain_cost = 3;   ///< For the strain that `tighten` returns, beside 1 for distortion.
    double distinct_distance = 0.05; ///< In roots of the area. Maps that differ by less on average are the same.
    double fewest_paired = 0.5;      ///< Of the tips. Fused limbs hide some, but not most.
    double sure_margin = 0.2;        ///< A lead in cost over the runner-up that leaves no doubt.
};

constexpr LandmarkTuning landmark_tuning;

/// Only the most prominent of tips that lie close together, as a hand's fingers do.
std::vector<int> distinct_tips(const SpectralShape& shape) {
    std::vector<int> tips;
    for (const int tip : find_extremities(shape.graph, shape.nodes.positions, 4 * landmark_tuning.most_tips)) {
        const std::vector<double> distances = graph_distances(shape.graph, shape.nodes.positions, std::array{tip});
        const double separation = landmark_tuning.tip_separation * std::ranges::max(distances);
        if (count_of(tips) < landmark_tuning.most_tips &&
            std::ranges::none_of(tips, [&](int kept) { return distances[kept] < separation; }))
            tips.push_back(tip);
    }
    return tips;
}

struct Tips {
    std::vector<int> nodes;
    Eigen::MatrixXd distances;    ///< Geodesic, among the tips, in units of the shape's mean distance from them.
    Eigen::VectorXd bulk;         ///< The logarithm of the area near each, which tells a head from a hand.
    Eigen::VectorXd eccentricity; ///< The logarithm of each one's mean distance from the surface.

    /// Near 1 for a left and a right tip of the same kind, in any pose. It tells two hind legs from a leg and a tail.
    double twin_likeness(int a, int b) const {
        return std::exp(
            -std::hypot(landmark_tuning.twin_bulk_weight * (bulk[a] - bulk[b]), eccentricity[a] - eccentricity[b]) /
            landmark_tuning.twin_tolerance);
    }

    explicit Tips(const SpectralShape& shape) : nodes(distinct_tips(shape)) {
        distances.resize(count_of(nodes), count_of(nodes));
        bulk.resize(count_of(nodes));
        eccentricity.resize(count_of(nodes));
        double mean = 0;
        for (int i = 0; i < count_of(nodes); ++i) {
            const std::vector<double> found = graph_distances(shape.graph, shape.nodes.positions, std::array{nodes[i]});
            const auto all = Eigen::ArrayXd::Map(found.data(), count_of(found));
            for (int j = 0; j < count_of(nodes); ++j)
                distances(i, j) = found[nodes[j]];
            const double own_mean = all.matrix().dot(shape.masses);
            bulk[i] =
                std::log((-(all / (landmark_tuning.bulk_radius * own_mean)).square()).exp().matrix().dot(shape.masses));
            eccentricity[i] = std::log(own_mean);
            mean += own_mean / count_of(nodes);
        }
        distances /= mean;
    }
};

struct Candidate {
    std::vector<Landmark> pairs; ///< Of tips.
    double cost = 0;
    double handedness = 0;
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
        longer.cost += landmark_tuning.bulk_cost * std::pow(source.bulk[next] - target.bulk[tip], 2);
        for (const Landmark& pair : partial.pairs)
            longer.cost +=
                std::pow(source.distances(next, pair.source) - target.distances(tip, pair.target), 2) +
                std::pow(source.twin_likeness(next, pair.source) - target.twin_likeness(tip, pair.target), 2);
        longer.pairs.push_back({next, tip});
        enumerate(source, target, count, longer, found);
    }
}

/// How far the tips are from a rigid motion of each other, from 0 to 1. Poses differ, so this is only a prior.
double rigid_mismatch(const SpectralShape& source, const SpectralShape& target, std::span<const Landmark> pairs) {
    RigidFit fit;
    double squares = 1e-12; // Never zero.
    for (const auto& [from, to] : pairs) {
        fit.add(source.nodes.positions.col(from), target.nodes.positions.col(to));
        squares += source.nodes.positions.col(from).squaredNorm() + target.nodes.positions.col(to).squaredNorm();
    }
    const Mat3 rotation = fit.motion().linear();
    return fit.residual() / squares + landmark_tuning.tilt_cost * (1 - rotation(1, 1)) +
           landmark_tuning.heading_cost * (1 - rotation(2, 2));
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
    candidates.resize(std::min(count_of(candidates), landmark_tuning.candidates_tried));

    parallel_for(count_of(candidates), 1, [&](int i) {
        Candidate& candidate = candidates[i];
        FunctionalMap map = zoom_out(source, target, map_from_descriptors(source, target, candidate.pairs),
                                     2 * first_map_size, zoom_step);
        candidate.handedness = handedness(source, target, map);
        candidate.cost += distortion(map) + landmark_tuning.mirror_cost * (1 - candidate.handedness);
        candidate.cost += landmark_tuning.strain_cost * tighten(source, target, {}, map, 2);
        candidate.source_of = map.source_of;
    });
    std::ranges::stable_sort(candidates, {}, &Candidate::cost);
    const Candidate& best = candidates.front();
    const auto differs = [&](const Candidate& other) {
        return (gather(source.nodes.positions, best.source_of) - gather(source.nodes.positions, other.source_of))
                   .colwise()
                   .norm()
                   .mean() > landmark_tuning.distinct_distance;
    };
    const auto rival = std::ranges::find_if(candidates, differs);
    const double margin =
        rival == candidates.end() ? 1 : std::min(1.0, (rival->cost - best.cost) / landmark_tuning.sure_margin);
    // The best pairing of a few tips says nothing of the limbs that were left over.
    const double paired = 1.0 * count_of(best.pairs) / std::max(count_of(from.nodes), count_of(to.nodes));
    return {best.pairs, paired < landmark_tuning.fewest_paired ? std::min(margin, paired) : margin};
}

} // namespace marrow
