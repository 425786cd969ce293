#pragma once

#include "core/io/gltf/gltf_writing.h"
#include "core/io/vrm/avatar.h"
#include "core/io/writers.h"

namespace marrow {

/// Makes a finished glTF document VRM 1.0. Warns of what the avatar had and the rig no longer has a place for.
void add_vrm_extensions(Glb& glb, const GltfNodes& nodes, ExportJob& job);

/// The rig's springs and colliders. Those that Marrow made keep out of the body.
void add_vrm_springs(nlohmann::json& gltf, const Rig& rig, std::span<const int> bone_nodes);

} // namespace marrow
