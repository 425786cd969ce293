#pragma once

#include "core/io/assimp/fbx_tree.h"
#include "core/io/mesh/primitives.h"
#include "core/io/writers.h"

namespace marrow {

/// The ids of what Assimp wrote.
struct FbxIds {
    std::vector<std::int64_t> bones;
    std::vector<std::int64_t> layers; ///< The animation layer of each clip.
};

/// The parts of an FBX file that Assimp's exporter cannot write, or not so that other programs show them: each object
/// with its layers and its skin, the materials with their embedded images, morph targets with their keys, and the bind
/// pose.
void add_fbx_objects(FbxNode& root, const Rig& rig, const FbxIds& ids);

/// Makes a curve's keys these, joined by straight lines.
void set_linear_keys(FbxNode& curve, const Clip& clip, std::span<const float> values);

/// How a binary file names an object.
FbxProperty fbx_name(const std::string& name, const std::string& kind);

std::int64_t fbx_ticks(double seconds);

} // namespace marrow
