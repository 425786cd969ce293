#pragma once

#include "core/io/project/rig_archive.h"

namespace marrow {

/// Adds a rig's twist drivers, springs, object rules and removed roles to its JSON.
void put_rules(const Rig& rig, nlohmann::json& json);

/// The reverse. Files before version 3 have none. `validate` checks them against the bones.
void get_rules(const nlohmann::json& json, const RigReader& reader, Rig& rig);

} // namespace marrow
