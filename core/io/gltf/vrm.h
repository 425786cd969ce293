#pragma once

#include "core/rig/rig.h"

#include <nlohmann/json.hpp>

namespace marrow {

/// The humanoid map of VRM, which says which node is which part of the body.

/// The nodes that a VRM 0 or 1 file gives a part, each with its role. Empty for plain glTF.
std::vector<std::pair<int, Role>> vrm_roles(const nlohmann::json& gltf);

/// The parts that VRM 1.0 requires and the skeleton lacks, by VRM's names.
std::vector<std::string> missing_vrm_bones(const Skeleton& skeleton);

/// Makes a glTF document VRM 1.0. @param nodes each bone's.
void add_vrm_extension(nlohmann::json& gltf, const Skeleton& skeleton, std::span<const int> nodes,
                       const std::string& name);

} // namespace marrow
