#pragma once

#include "core/io/files.h"
#include "core/mesh/mesh.h"

namespace marrow {

/// Between glTF's materials, whose maps are packed and multiply their factors, and those of FBX, OBJ and Maya, which
/// have a map for each quantity, in place of its factor.

/// For a material just read from one of those: makes each factor that has a map one, and sets the alpha mode.
void let_maps_replace_factors(Material& material);

/// A transform of UVs whose v points up. @param radians anticlockwise.
TextureTransform from_v_up(const Vec2& offset, const Vec2& scale, double radians);

/// The offset of that transform again.
Vec2 offset_with_v_up(const TextureTransform& transform);

/// With opacity in the base colour's alpha, roughness and metal in one image, and every image in a format that glTF
/// holds. What cannot be decoded is left out, with a warning.
std::vector<Material> with_packed_maps(std::vector<Material> materials, const std::string& subject, Warnings& warnings);

/// The reverse, with the factors multiplied into the maps. A transform that all of a material's maps share goes into
/// its UVs, since programs do not agree on what such a transform means.
Surface with_separate_maps(Surface surface, const std::string& subject, Warnings& warnings);

} // namespace marrow
