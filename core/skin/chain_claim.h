#pragma once

#include "core/rig/edit/weight_painter.h"

namespace marrow {

/// The skin that a new chain of bones takes. The lists are for the welded vertices.
struct ChainClaim {
    std::vector<double> shares;   ///< From 0 to 1.
    std::vector<double> places;   ///< Along the chain, in bones from its start.
    std::vector<double> freedoms; ///< From 0 at its root, where its skin goes with the body, to 1.
};

/// Whether the bone is of the body itself, so that no chain takes its flesh: a creature's trunk and head, and a
/// standard body's limbs too.
bool is_flesh_bone(const Rig& rig, int bone);

/// Each vertex goes to whichever is nearer along the surface: the skin beside the line, or the flesh of the body and
/// the skin of chains that were drawn before. So a wide cape is taken whole, and hair that is fused to a back takes
/// none of that. Only the layers that were clicked count.
/// @param clicked a vertex for each point.
ChainClaim claim_skin(const Rig& rig, const PaintTopology& topology, std::span<const Vec3> points,
                      std::span<const int> clicked);

} // namespace marrow
