#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Where one surface joins a limb to another part of the body, away from the joint that it hangs from.
struct FusedPlace {
    int bone = -1; ///< The limb's.
    int other_bone = -1;
    std::vector<int> vertices; ///< Of the rig's mesh, along the seam.
};

/// Nothing unless the rig has a standard body. It should be in its modelled pose.
std::vector<FusedPlace> find_fused_limbs(const Rig& rig);

struct SeparatedMesh {
    Mesh mesh;                ///< The input's vertices and faces come first.
    std::vector<int> sources; ///< For each vertex, the input vertex that it takes its attributes from.
    std::vector<FusedPlace> cuts;
    SkinWeights weights;
};

/// Cuts along each fused place and caps both sides. They are left a hair apart, so that welding does not join them.
SeparatedMesh separate_limbs(const Rig& rig);

} // namespace marrow
