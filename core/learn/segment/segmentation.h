#pragma once

#include "core/learn/prepare/level.h"

namespace marrow {

/// Self-tuning spectral clustering of the vertices' rotations, on an affinity as sparse as the mesh
/// (Hasler 2010, section 3.1). Returns each vertex's part; there are `parts` of them, each in one piece.
std::vector<int> segment_by_rotation(const Level& level, int parts);

/// Bottom-up merging of neighbouring clusters by the rigid error that a merge adds, from constant-size moments
/// (Schaefer 2007). Returns each vertex's part; there are `parts` of them, each in one piece.
std::vector<int> segment_by_merging(const Level& level, int parts);

/// Merges the connected pieces of `labels` in the same way, until at most `parts` remain.
std::vector<int> merge_pieces(const Level& level, std::span<const int> labels, int parts);

} // namespace marrow
