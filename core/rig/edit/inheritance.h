#pragma once

#include "core/rig/rig.h"

/// Carries the artist's work over to a rig that the solver made from theirs. Bones are matched by id.
namespace marrow {

/// Its keys as they play and as they were before its settings: all that must follow a change of the rig.
std::vector<Key*> all_keys(Clip& clip);

bool has_same_tree(const Skeleton& a, const Skeleton& b);

/// Every bone's name and twin. @pre the two have the same bones.
void inherit_names(Skeleton& skeleton, const Skeleton& origin);

void inherit_locked_names(Skeleton& skeleton, const Skeleton& origin);

/// Makes clips that key the morph targets `from` key those of `to` that have the same names.
void match_morph_keys(std::vector<Clip>& clips, const MorphTargets& from, const MorphTargets& to);

/// Locked joints with their axes, to the bit; which vertices are painted; and the clips that `rig` lacks.
void inherit_edits(Rig& rig, const Rig& origin);

} // namespace marrow
