#pragma once

#include "core/mesh/patches.h"
#include "core/mesh/weld.h"
#include "core/rig/rig.h"

namespace marrow {

/// A rig's moving surface, thinned to a few thousand nodes, on which it is tried.
struct SkinProbe {
    /// @pre the rig has faces.
    explicit SkinProbe(const Rig& rig);

    /// The mesh's vertex that stands for the node.
    int vertex_of(int node) const { return welding.sources[patches.seeds[node]]; }

    std::vector<Triangle> triangles; ///< On the mesh's own vertices.
    Welding welding;
    Patches patches;
    Points nodes;
    Eigen::VectorXd areas;   ///< Of the nodes, as parts of the whole.
    std::vector<int> shells; ///< For each welded vertex.
    double size = 0;         ///< The diagonal.
};

/// Skin that follows a bone from afar, and is joined to no skin near that bone.
struct StraySkin {
    int bone = -1;         ///< That it follows.
    int nearest_bone = -1; ///< That it lies by.
    std::vector<int> nodes{};
    double area = 0;
};

/// The largest first.
std::vector<StraySkin> find_strays(const Rig& rig, const SkinProbe& probe);

/// Gives stray skin the weights of the nearest that is sound. Painted vertices stay.
void mend_strays(Rig& rig);

} // namespace marrow
