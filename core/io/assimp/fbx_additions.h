#pragma once

#include "core/io/assimp/fbx_tree.h"
#include "core/io/mesh/primitives.h"
#include "core/io/writers.h"

namespace marrow {

/// The ids of what Assimp wrote for one object.
struct FbxObjectIds {
    std::int64_t model = 0;
    std::int64_t geometry = 0;
};

/// The parts of an FBX file that Assimp's exporter cannot write, or not so that other programs show them: the layers
/// of each object, its materials with their embedded images, and its morph targets with their keys.
/// @param ids for each of `objects`. @param layers the id of each clip's animation layer.
void add_fbx_surfaces(FbxNode& root, const Rig& rig, std::span<const MeshObject> objects,
                      std::span<const FbxObjectIds> ids, std::span<const std::int64_t> layers);

/// Makes a curve's keys these, joined by straight lines.
void set_linear_keys(FbxNode& curve, const Clip& clip, std::span<const float> values);

/// How a binary file names an object.
FbxProperty fbx_name(const std::string& name, const std::string& kind);

std::int64_t fbx_ticks(double seconds);

} // namespace marrow
