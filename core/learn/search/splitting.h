#pragma once

#include "core/learn/solve/model.h"

/// The edit of a model that gives the vertices `taken` from `bone` to a new bone.
namespace marrow {

/// Whether symmetry makes it two new bones: for a bone with a twin, or a cut with a patch on each side.
bool splits_in_pairs(const Model& model, const Level& level, int bone, const std::vector<bool>& taken);

void apply_split(Model& model, const Level& level, int bone, const std::vector<bool>& taken, bool in_pairs);

} // namespace marrow
