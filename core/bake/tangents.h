#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Along the triangle's normal, and as long as its area.
Vec3 area_vector(const Points& positions, const Triangle& triangle);

/// A tangent for each corner, by the rules of MikkTSpace (Mikkelsen 2008), which Blender, Unity, Unreal and glTF share.
/// @param normals of unit length, for each corner.
std::vector<Eigen::Vector4f> corner_tangents(const Points& positions, const Surface& surface, const Uvs& uvs,
                                             std::span<const Vec3f> normals);

/// The columns that a normal map's red, green and blue stand for, at a place on a triangle. As in a shader, they are
/// interpolated and left at the length that they get.
Eigen::Matrix3f tangent_frame(std::span<const Vec3f> normals, std::span<const Eigen::Vector4f> tangents,
                              const Triangle& corners, const Vec3f& barycentric);

} // namespace marrow
