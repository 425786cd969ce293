#pragma once

#include "core/io/files.h"
#include "core/transfer/landmark.h"

namespace marrow {

/// Lines of "source-vertex target-vertex", counted from 0. The two may be parted by spaces, tabs, a comma or a
/// semicolon, and may be quoted. Comments, blank rows and headers above the first pair are skipped; a header
/// that names the target first is followed.
/// @throws InputError naming the line, for a vertex that is out of range or used twice; or if there are too few.
std::vector<Landmark> parse_landmarks(std::string bytes, const std::string& subject, int source_vertices,
                                      int target_vertices);

std::vector<Landmark> read_landmarks(const Path& path, int source_vertices, int target_vertices);

void write_landmarks(const Path& path, std::span<const Landmark> landmarks);

} // namespace marrow
