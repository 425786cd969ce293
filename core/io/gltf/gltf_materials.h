#pragma once

#include "core/io/gltf/gltf_file.h"
#include "core/mesh/material.h"

namespace marrow {

/// The file's materials, with every extension of theirs that Marrow does not interpret kept as it is.
std::vector<Material> read_gltf_materials(const GltfFile& file, Warnings& warnings);

Texture read_gltf_image(const GltfFile& file, std::size_t index, Warnings& warnings);

/// Calls `change` on each reference to a texture in a material's extensions.
void for_each_texture_reference(nlohmann::json& extensions, const std::function<void(nlohmann::json&)>& change);

/// glTF's codes for each `Wrap`.
constexpr std::array<int, 3> gltf_wrap_codes{10497, 33071, 33648};

} // namespace marrow
