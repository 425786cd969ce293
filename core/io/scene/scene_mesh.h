#pragma once

#include "core/io/scene/scene_bones.h"

namespace marrow {

/// The scene's pieces as one mesh in the bind pose, with an object for each node. The pieces are left without faces.
/// @param morph_of_channel the morph target that each channel becomes.
Mesh join_pieces(Scene& scene, const SceneBones& bones, std::span<const int> morph_of_channel,
                 const std::string& subject);

/// The weights of that mesh's vertices.
SkinWeights join_weights(const Scene& scene, const SceneBones& bones, const std::string& subject, Warnings& warnings);

} // namespace marrow
