#pragma once

#include "core/base/disjoint_sets.h"
#include "core/mesh/patches.h"
#include "core/mesh/weld.h"
#include "core/predict/body/find_body.h"
#include "core/predict/body/network_plan.h"

namespace marrow {

/// The network's regions, carried onto the whole of a mesh and made to agree with where the joints are.
struct SkinRegions {
    SkinRegions(const Mesh& mesh, const FoundBody& found);

    int node_count() const { return patches.count(); }
    int shell_count() const { return label_count(vertex_shells); }
    int likeliest(int node) const;

    /// Of the mesh's vertex.
    Eigen::VectorXf probabilities_at(int vertex) const;

    Patches patches;                 ///< On the welded mesh; each is a node.
    std::vector<int> welded;         ///< For each of the mesh's vertices.
    Points positions;                ///< Of the welded mesh,
    std::vector<Triangle> triangles; ///< without its scenery.
    std::vector<int> vertex_shells;  ///< Which connected piece each welded vertex is of, from 0.
    std::vector<int> shell_groups;   ///< Shells of one object and one material in the file have the same, from 0.
    std::vector<int> cape; ///< Its nodes. The network has no region for it, so `label_hanging_parts` finds it.
    Points nodes;

    Points normals;                                ///< Of the nodes, facing the open air.
    std::vector<char> is_hidden;                   ///< Whether a node sees no sky.
    Eigen::VectorXd areas;                         ///< Of the nodes, as parts of the whole.
    std::vector<int> shells;                       ///< Which connected piece each node is of.
    Eigen::MatrixXf probabilities;                 ///< A column for each node.
    std::array<double, body_region_count> radii{}; ///< How far each region's skin usually is from its bones.
};

/// How far each region's skin usually is from its bones.
std::array<double, body_region_count> usual_radii(const FoundBody& found);

/// Moves elbows, wrists, knees and ankles to the middle of the skin around them, where that can be seen all round.
void centre_in_limbs(FoundBody& found);

} // namespace marrow
