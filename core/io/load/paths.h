#pragma once

#include "core/io/files.h"

/// Which files and folders the names that a user gives stand for.
namespace marrow {

/// Files in their order. A folder gives its meshes in natural order, and a name with ### or %03d its sequence.
std::vector<Path> expand_paths(std::span<const Path> paths);

/// The folders that are subjects: all of `paths` if they are several folders, or those in one that holds only folders.
std::vector<Path> subject_folders(std::span<const Path> paths);

} // namespace marrow
