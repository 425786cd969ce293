#pragma once

#include "core/mesh/query/surface_query.h"
#include "core/rig/rig.h"
#include "core/rig/warning.h"

namespace marrow {

/// Joints outside the body, bones that share a limb, and swapped sides. @param size the diagonal of `surface`.
std::vector<Warning> check_skeleton(const Rig& rig, const SurfaceQuery& surface, double size);

/// Whether the point is clearly in the open air. @pre the surface has triangles.
bool lies_outside(const SurfaceQuery& surface, const Vec3& point, double size);

/// To follow "the": "left upper arm", or for a bone with no role, "bone Tentacle3".
std::string place_name(const Skeleton& skeleton, int bone);

} // namespace marrow
