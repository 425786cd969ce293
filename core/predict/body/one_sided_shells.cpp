#include "core/predict/body/one_sided_shells.h"

#include "core/base/disjoint_sets.h"
#include "core/mesh/graph.h"
#include "core/mesh/weld.h"

namespace marrow {

void keep_shells_to_one_leg(const Mesh& mesh, const Skeleton& skeleton, SkinWeights& weights) {
    constexpr float most_astray = 0.3F; // Of the weight on its own leg. Trousers have as much on each.
    if (mesh.triangles().empty())
        return;
    const Welding welding = weld(std::array{&mesh.positions});
    DisjointSets shells(welding.count());
    for (const auto& [a, b] : triangle_edges(welding.apply(mesh.triangles())))
        shells.join(a, b);
    const auto leg_of = [&](int bone) {
        const Role& role = skeleton[bone].role;
        return group_of(role.part) == PartGroup::Leg ? static_cast<int>(role.side) : 0;
    };
    const Eigen::VectorXd areas = vertex_areas(mesh.positions, mesh.triangles());
    std::vector<std::array<double, 3>> sums(welding.count()); // By `Side`.
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        for (const auto& [bone, weight] : weights[vertex])
            sums[shells.find(welding.of_vertex[vertex])][leg_of(bone)] += weight * areas[vertex];
    }
    WeightMixer mixer;
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        const std::array<double, 3>& sum = sums[shells.find(welding.of_vertex[vertex])];
        bool is_changed = false;
        for (const auto& [bone, weight] : weights[vertex]) {
            const int leg = leg_of(bone);
            const int twin = leg > 0 && sum[leg] < most_astray * sum[3 - leg] && sum[0] < sum[3 - leg]
                                 ? find_role(skeleton, skeleton[bone].role.mirrored())
                                 : -1;
            mixer.add(twin < 0 ? bone : twin, weight);
            is_changed |= twin >= 0;
        }
        is_changed ? mixer.pour(weights, vertex) : mixer.clear();
    }
}

} // namespace marrow
