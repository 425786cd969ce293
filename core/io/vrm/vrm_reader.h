#pragma once

#include "core/io/gltf/gltf_clips.h"

namespace marrow {

/// Gives an avatar's objects and materials names of their own, as `Metadata::avatar` refers to them by name.
void name_avatar_parts(nlohmann::json& gltf);

/// Fills in the scene's roles, metadata, springs, colliders and constraints. @pre the scene's resting pose is read.
void read_vrm(const GltfFile& file, const GltfNumbering& numbering, Scene& scene, Warnings& warnings);

} // namespace marrow
