#pragma once

#include "core/io/assimp/fbx_objects.h"
#include "core/mesh/material.h"

namespace marrow {

/// Reads Lambert and Phong materials, Maya's Stingray, Arnold and Standard Surface, and 3ds Max's Physical and PBR.
class FbxMaterials {
public:
    FbxMaterials(const FbxObjects& file, Warnings& warnings) : file_(file), warnings_(warnings) {}

    /// @param uv_names of the mesh that it is on, by which a texture names its set.
    Material read(const FbxObject& source, std::span<const std::string> uv_names);

    /// The maps that were met and have no place in a `Material`.
    const std::vector<std::string>& left_out() const { return left_out_; }

private:
    Texture texture(const FbxObject& source, std::span<const std::string> uv_names);
    Texture image(const FbxObject& source);

    const FbxObjects& file_;
    Warnings& warnings_;
    std::map<std::string, Texture> images_; ///< By file name.
    std::vector<std::string> left_out_;
};

} // namespace marrow
