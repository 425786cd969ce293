#pragma once

#include "core/io/mesh/primitives.h"

namespace marrow {

/// For each of the object's faces, a mask with one bit. Two faces that meet share it if the shading is smooth between
/// them, as 3ds Max and Unreal read it. @param normals for each corner of the surface.
std::vector<int> smoothing_groups(const Surface& surface, const MeshObject& object, std::span<const Vec3f> normals);

} // namespace marrow
