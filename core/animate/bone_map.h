#pragma once

#include "core/animate/motion_source.h"

#include <map>

namespace marrow {

/// For each bone of a rig, by name, the bone of a motion that it follows. The others follow their parents.
using BoneMap = std::map<std::string, std::string>;

/// By equal names if the two have the same bones. Otherwise by role, or where either has no standard body by matching
/// their limbs, with chains of unequal length spread over one another.
/// @throws InputError if the two are different standard bodies.
BoneMap suggest_bone_map(const Rig& target, const MotionSource& source);

/// The same without the skin, which helps to tell what an artist's creature's limbs are.
BoneMap suggest_bone_map(const Skeleton& target, const MotionSource& source);

/// For each of the target's bones, the index of the source's, or -1.
/// @throws InputError if the map names a bone that is not there.
std::vector<int> resolve_bone_map(const BoneMap& map, const Skeleton& target, const MotionSource& source);

} // namespace marrow
