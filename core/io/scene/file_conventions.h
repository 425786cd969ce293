#pragma once

#include "core/rig/rig.h"

/// What rigged files leave unsaid, or say in their tools' own way.
namespace marrow {

/// Files give no lengths. A bone reaches to its furthest child along its +Y, and a leaf is a little shorter than its
/// parent.
void guess_lengths(Skeleton& bones);

/// Without the "Armature|" that FBX tools put in front, and unlike the names of `others`.
std::string clip_name(const std::string& given, const std::vector<Clip>& others);

} // namespace marrow
