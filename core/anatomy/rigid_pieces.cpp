#include "core/anatomy/rigid_pieces.h"

#include "core/base/disjoint_sets.h"
#include "core/base/rotation.h"
#include "core/mesh/graph.h"
#include "core/mesh/objects.h"
#include "core/mesh/weld.h"

namespace marrow {

RigidPieces::RigidPieces(const Rig& rig) {
    constexpr float same_weight = 0.005F; // Files may store a weight in one byte.
    const std::vector<Triangle> triangles = moving_triangles(rig.mesh);
    if (triangles.empty())
        return;
    const Welding welding = weld(std::array{&rig.mesh.positions}, triangles);
    DisjointSets shells(welding.count());
    for (const auto& [a, b] : triangle_edges(triangles))
        shells.join(welding.of_vertex[a], welding.of_vertex[b]);
    const std::vector<int> shell_of = shells.labels();
    const std::vector<bool> still = still_vertices(rig.mesh);
    pieces_.resize(label_count(shell_of));
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (welding.of_vertex[vertex] >= 0 && (still.empty() || !still[vertex]))
            pieces_[shell_of[welding.of_vertex[vertex]]].push_back(vertex);
    }
    std::erase_if(pieces_, [&](const std::vector<int>& piece) {
        const auto differs = [&](int vertex) {
            return std::ranges::any_of(rig.weights[vertex], [&](const Influence& own) {
                return std::abs(own.weight - rig.weights.weight(piece.front(), own.bone)) > same_weight;
            });
        };
        return piece.empty() || std::ranges::any_of(piece, differs);
    });
}

Points RigidPieces::restored(const Points& whole, Points bent) const {
    for (const std::vector<int>& piece : pieces_) {
        const Transform motion = rigid_motion(gather(whole, piece), gather(bent, piece));
        for (const int vertex : piece)
            bent.col(vertex) = motion * Vec3(whole.col(vertex));
    }
    return bent;
}

} // namespace marrow
