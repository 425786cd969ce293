#pragma once

#include "core/animate/bone_map.h"
#include "core/io/files.h"

namespace marrow {

/// The skeleton and the clips of a BVH, FBX, glTF, VRMA or Collada file or a project, with or without a mesh.
/// @param take only the clip of this name, if it is not empty.
/// @throws InputError if it has no such clip, or none at all.
MotionSource load_motion(const Path& path, const std::string& take, Warnings& warnings);

/// BVH and VRMA, which can hold nothing else.
bool is_motion_format(const Path& path);

/// Whether the file has a skeleton that moves and nothing to look at, so that it can only be meant as a motion.
bool is_motion_only(const Path& path);

/// A JSON object with each of the rig's bones as a key, and the motion's bone as its value.
BoneMap read_bone_map(const Path& path);
std::string bone_map_text(const BoneMap& map);

} // namespace marrow
