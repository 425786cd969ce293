#pragma once

#include "core/animate/motion_source.h"
#include "core/io/files.h"

namespace marrow {

/// Biovision Hierarchy files: a skeleton and one clip, with no unit and no up axis.

/// A frame count that is off, or a last frame that is cut short, gets a warning.
/// @param subject names the file in messages. @throws InputError with the line.
MotionSource parse_bvh(std::string bytes, const std::string& subject, const std::string& clip_name, Warnings& warnings);

/// The clip at an even frame rate. Scale is left out, and spaces in names become underscores.
std::string bvh_text(const Skeleton& skeleton, const Clip& clip);

} // namespace marrow
