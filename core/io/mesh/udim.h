#pragma once

#include "core/io/files.h"
#include "core/mesh/mesh.h"

/// A texture in UDIM tiles has one image for each unit square of the UVs, numbered 1001 + u + 10 v. Engines know no
/// tiles, so each becomes a material of its own.
namespace marrow {

/// Stands in for the images until the faces are known. Empty unless the name has "<UDIM>" or "<UVTILE>" in it.
Texture tiled_texture(const Path& owner, const std::string& reference);

/// Gives the faces of each tile a material with that tile's images. The mesh is unchanged if it has no such texture.
Mesh with_tiles_as_materials(Mesh mesh, Warnings& warnings);

} // namespace marrow
