#include "core/learn/prepare/pose_variety.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"

#include <algorithm>

namespace marrow {

std::vector<const Points*> pointers_to(std::span<const Points> poses) {
    std::vector<const Points*> pointers(poses.size());
    std::ranges::transform(poses, pointers.begin(), [](const Points& pose) { return &pose; });
    return pointers;
}

std::vector<int> canonical_order(const ExampleSet& examples) {
    std::vector<std::pair<double, double>> keys(examples.size());
    parallel_for(examples.size(), 1, [&](int i) {
        const Points& pose = examples.positions(i);
        const Vec3 centre = pose.rowwise().mean();
        keys[i] = {(pose.colwise() - centre).squaredNorm(), Vec3(1, 2, 3).dot(pose.col(0))};
    });
    std::vector<int> order = all_indices(examples.size());
    std::ranges::stable_sort(order, std::greater<>(), [&](int i) { return keys[i]; });
    return order;
}

double pose_distance(const Points& a, const Points& b) {
    RigidFit fit;
    for (int i = 0; i < count_of(a); ++i)
        fit.add(a.col(i), b.col(i));
    return fit.residual() / count_of(a);
}

std::vector<const Points*> varied_poses(std::span<const Points> poses, std::span<const int> seeds, int count) {
    if (count_of(poses) <= count)
        return pointers_to(poses);
    std::vector<int> probes;
    for (std::size_t i = 0; i < seeds.size(); i += 1 + seeds.size() / 128)
        probes.push_back(seeds[i]);
    std::vector<Points> sketches(poses.size());
    std::ranges::transform(poses, sketches.begin(), [&](const Points& pose) { return gather(pose, probes); });
    std::vector<double> distances(poses.size(), std::numeric_limits<double>::infinity());
    std::vector<const Points*> chosen;
    while (count_of(chosen) < count) {
        const auto next = std::ranges::max_element(distances) - distances.begin();
        chosen.push_back(&poses[next]);
        parallel_for(count_of(poses), 64,
                     [&](int i) { distances[i] = std::min(distances[i], pose_distance(sketches[i], sketches[next])); });
        distances[next] = -1;
    }
    return chosen;
}

} // namespace marrow
