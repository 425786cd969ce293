#pragma once

#include "core/mesh/patches.h"

/// Where a synthesised bind shape stands.
namespace marrow {

/// Turns a mirror plane's normal onto the coordinate axis that it is near, if any, since mirroring tools expect that.
Transform square_up(const Vec3& normal);

/// The rigid motion that brings the bulk of one pose onto another's. Limbs that stand differently are discounted, or
/// raised arms would tilt the whole body.
Transform align_bodies(const Points& from, const Points& to, const Patches& patches,
                       std::span<const Triangle> triangles);

} // namespace marrow
