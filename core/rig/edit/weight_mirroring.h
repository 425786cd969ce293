#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The vertices whose mirror images are among these, and that are not among them themselves.
/// @param twins as from `layer_twins`.
std::vector<int> other_side_of(std::span<const int> vertices, std::span<const int> twins);

/// Gives the other side the weights of these vertices, with each bone's twin in its place. Where both sides are among
/// them, the character's left is copied to its right.
/// @throws InputError if the bones have no twins.
void mirror_weights(Rig& rig, std::span<const int> vertices, std::span<const int> twins);

} // namespace marrow
