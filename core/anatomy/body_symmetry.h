#pragma once

#include "core/anatomy/body_joints.h"
#include "core/mesh/mesh.h"

namespace marrow {

/// Makes the sides match: in place, if the mesh stands symmetrically, and else in length.
void match_sides(BodyJoints& body, const Mesh& mesh);

} // namespace marrow
