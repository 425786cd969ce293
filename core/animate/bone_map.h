#pragma once

#include "core/animate/motion_source.h"

#include <map>

namespace marrow {

/// For each bone of a rig, by name, the bone of a motion that it follows. The others follow their parents.
using BoneMap = std::map<std::string, std::string>;

/// By role, with chains of unequal length spread over one another. Where either has no body, by equal names.
/// @throws InputError if the two are different kinds of body.
BoneMap suggest_bone_map(const Skeleton& target, const MotionSource& source);

/// For each of the target's bones, the index of the source's, or -1.
/// @throws InputError if the map names a bone that is not there.
std::vector<int> resolve_bone_map(const BoneMap& map, const Skeleton& target, const MotionSource& source);

} // namespace marrow
