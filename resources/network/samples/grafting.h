#pragma once

#include "resources/network/samples/characters.h"

namespace marrow::training {

/// Something to stick onto the left side of a body. Its base is at the origin.
struct Part {
    Points points;
    std::vector<Triangle> triangles;
    Skeleton bones; ///< Parents first, with -1 for the body. An ornament has none.
    Vec3 direction; ///< Of length one. With no X part, it lies on the centre line and has no twin.
    bool grows_on_top = false;
};

/// May add wings, long ears, tentacles, a tail or another character's limbs with their joints, and horns and plates
/// with none. They are shells that sink into the body, as artists make them. The body's sides lie along X, and its size
/// is about one.
void graft_parts(Rig& rig, const std::vector<Family>& donors, creatures::Dice& dice);

} // namespace marrow::training
