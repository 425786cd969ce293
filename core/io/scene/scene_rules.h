#pragma once

#include "core/io/scene/scene_bones.h"

namespace marrow {

/// Gives the rig the scene's springs, colliders and constraints, and warns of those on nodes that are no bones.
void carry_scene_rules(const Scene& scene, const SceneBones& bones, Rig& rig, const std::string& subject,
                       Warnings& warnings);

} // namespace marrow
