#pragma once

#include "core/rig/rig.h"

#include <nlohmann/json_fwd.hpp>

/// The humanoid map of VRM 1.0, which says which node is which part of the body, and the rules that it sets.
namespace marrow {

/// The nodes that an avatar or a VRM animation gives a part, each with its role. Empty for plain glTF.
std::vector<std::pair<int, Role>> vrm_roles(const nlohmann::json& gltf);

/// The parts that VRM requires and the skeleton lacks, by VRM's names.
std::vector<std::string> missing_vrm_bones(const Skeleton& skeleton);

/// Each part's name with its bone, parents first. A part is left out if VRM does not allow it without another.
std::vector<std::pair<std::string, int>> vrm_bones(const Skeleton& skeleton);

/// Hangs each part from the one that VRM prescribes, and returns the names of the bones that moved. Clips play as
/// before.
std::vector<std::string> hang_as_vrm_demands(Rig& rig);

} // namespace marrow
