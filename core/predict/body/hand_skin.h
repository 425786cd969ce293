#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The skin that a hand and its fingers move, welded.
struct HandSkin {
    int bone;
    Vec3 wrist;
    Mesh mesh;
    std::vector<int> of_vertex; ///< For each of the rig's vertices; -1 outside the hand.
    std::vector<bool> is_own;   ///< For each bone.

    /// The vertex's weights of those bones together.
    float share(const Rig& rig, int vertex) const;
};

/// The triangles near the wrist of which the hand has more than that share of a corner. What it holds is not its skin.
/// @pre the rig has that hand.
HandSkin hand_skin(const Rig& rig, Side side, float least_share);

} // namespace marrow
