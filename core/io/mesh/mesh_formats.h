#pragma once

#include "core/io/files.h"
#include "core/mesh/mesh.h"

#include <string_view>

/// The mesh formats that Marrow parses itself, since Assimp and OpenMesh renumber their vertices and accept damage.
/// Each keeps the file's vertex order, and throws InputError naming `path`. Materials and textures are looked for
/// beside `path`; one that is missing is a warning.
namespace marrow {

Mesh parse_obj(std::string bytes, const Path& path, Warnings& warnings);
Mesh parse_ply(std::string bytes, const Path& path, Warnings& warnings);
Mesh parse_off(std::string bytes, const Path& path, Warnings& warnings);

/// One vertex for each corner.
Mesh parse_stl(std::string bytes, const Path& path, Warnings& warnings);

} // namespace marrow
