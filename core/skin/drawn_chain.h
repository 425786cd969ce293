#pragma once

#include "core/rig/edit/weight_painter.h"

namespace marrow {

/// A line of bones that the artist clicked along hair, a cape or a limb, from where it is attached to its tip.
struct DrawnChain {
    std::vector<Vec3> points{};     ///< In the bind pose.
    std::vector<int> vertices{};    ///< The one that was clicked for each.
    BodyPart part = BodyPart::Hair; ///< A segmented part; or `Thigh` or `UpperArm` for a creature's leg or arm.
};

/// The rig with those bones, skinned. They take the skin that lies along them, as far as it is no flesh of the body's.
/// Bones that Marrow had put there before, and that are left with nothing to move, go.
/// @param twins as from `layer_twins`, to draw it on the other side too; or empty.
/// @throws InputError if there are fewer than two points.
Rig with_drawn_chain(Rig rig, const PaintTopology& topology, const DrawnChain& chain, std::span<const int> twins = {});

} // namespace marrow
