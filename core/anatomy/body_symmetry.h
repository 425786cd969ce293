#pragma once

#include "core/anatomy/body_joints.h"
#include "core/mesh/mesh.h"

namespace marrow {

/// Makes the sides match: in place, for the trunk and each pair of limbs whose skin is symmetric, and else in length.
/// So a sword, a plait or one raised arm leaves the rest level.
void match_sides(BodyJoints& body, const Mesh& mesh);

} // namespace marrow
