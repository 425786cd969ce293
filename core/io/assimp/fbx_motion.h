#pragma once

#include "core/io/assimp/fbx_objects.h"
#include "core/io/scene/scene.h"

namespace marrow {

/// The property that holds a morph target's weight, in percent.
struct FbxMorphChannel {
    const FbxObject* owner;
    std::string property;
};

/// Fills in how the scene rests, its clips, and which of its nodes move, by FBX's own rules: pivots, offsets, rotation
/// orders and the three ways to inherit scale. Assimp's pivot nodes lose the last, and its keys lose their curves.
/// The clips do not refer to `file`.
/// @param models the object behind each node; `channels` the same for each morph channel.
void read_fbx_motion(const FbxObjects& file, std::span<const FbxObject* const> models,
                     std::span<const FbxMorphChannel> channels, Scene& scene, Warnings& warnings);

/// From a model's geometry to the model, which its children do not inherit.
Transform geometric_transform(const FbxObject& model);

/// From the file's axes and unit to Y up and metres.
Transform fbx_to_standard(const FbxObjects& file);

} // namespace marrow
