#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Whether a solver must leave the vertex's weights alone: it is painted, or a locked bone moves it.
bool keeps_weights(const Rig& rig, int vertex);

/// The vertex's locked weights as they are, and the strongest others of `wanted` scaled to what remains. Empty if there
/// is no room for any.
/// @param favoured keeps its slot, or a faint first stroke could never enter a full vertex.
std::vector<Influence> around_locks(const Rig& rig, int vertex, std::span<Influence> wanted, int favoured = -1);

} // namespace marrow
