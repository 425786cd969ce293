#pragma once

#include "core/io/files.h"
#include "core/io/gltf/glb.h"

/// Rewrites what a VRM 0.x file says as VRM 1.0 would say it, so that one reader serves both. The avatar is not turned
/// round here; an export does that.
namespace marrow {

/// Does nothing to any other file. @pre its nodes form a tree.
/// @param left_out gets the things that VRM 1.0 has no place for.
void upgrade_vrm(nlohmann::json& gltf, const std::string& subject, Warnings& warnings,
                 std::vector<std::string>& left_out);

/// VRM 1.0's `meta`. Where a term has no equal it takes the stricter, and says so.
nlohmann::json upgraded_terms(const nlohmann::json& meta, const std::string& subject, Warnings& warnings);

/// Gives a glTF material the MToon or unlit shading of its entry in `materialProperties`, which is one of `all`.
void upgrade_material(const nlohmann::json& properties, const nlohmann::json& all, nlohmann::json& material);

/// From Unity's sRGB. A fourth number is an opacity, and stays.
nlohmann::json linear_from_unity(const nlohmann::json& colour, std::size_t channels);

} // namespace marrow
