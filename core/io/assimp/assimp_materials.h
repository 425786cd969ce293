#pragma once

#include "core/io/files.h"
#include "core/mesh/mesh.h"

#include <functional>

struct aiMaterial;
struct aiScene;

namespace marrow {

Material import_material(const aiMaterial& source, const aiScene& scene, const Path& path, Warnings& warnings);

/// @param refer stores a texture, and returns what the material should call it; nothing leaves it out.
/// @returns a new material, for a scene to own.
aiMaterial* export_material(const Material& material, const std::function<std::string(const Texture&)>& refer);

} // namespace marrow
