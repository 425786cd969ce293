#pragma once

#include "core/rig/rig.h"

/// Where the ground is under a rig that stands Y up.
namespace marrow {

/// The height of the lowest point of the character, without its scenery.
double ground_height(const Mesh& mesh);

/// A foot, a paw or toes.
bool is_of_foot(const Bone& bone);

/// The height of the lowest joint of those; infinite if there is none.
double lowest_foot_joint(const Skeleton& skeleton);

/// For a garment, whose skin leaves out the body's feet: how far below that joint the floor is. Nothing for a rig that
/// has skin on its feet.
std::optional<double> missing_sole(const Rig& rig);

/// The `ground_height` of a body, and for a garment that of the body that wears it.
double floor_height(const Rig& rig);

} // namespace marrow
