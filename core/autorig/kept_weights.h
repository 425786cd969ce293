#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Gives a new rig the weights that the artist settled on the old one: painted vertices as they were, and each locked
/// or added bone's weights wherever it had any.
/// @param heirs for each old bone, the new one that takes its weights. @pre the new mesh starts with the old one's.
void keep_weights(Rig& rig, const Rig& old, std::span<const int> heirs);

/// Mends the bind shape where the weights have changed since the character was stood up with them: a sword that the
/// stance bent is straight again once it is attached to the hand.
/// @param stood the rig as it was, with the same bones. @param given its vertices before it was stood up.
void stand_again(Rig& rig, const Rig& stood, const Points& given);

} // namespace marrow
