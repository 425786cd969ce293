#pragma once

#include "core/learn/solve/model.h"
#include "core/learn/solve/optimise.h"

#include <set>

namespace marrow {

/// The part of a model that a change of its tree unsettles.
struct Disturbance {
    std::vector<bool> joints;  ///< For each bone.
    std::vector<int> vertices; ///< In rising order, as are the others.
    std::vector<int> others;
};

/// Adds to `ids` those of the bones whose neighbours in the tree are not the same in the two models.
void note_relinked_bones(const Model& before, const Model& after, std::set<int>& ids);

/// The joints at either end of the bones with these ids, and the vertices that they have a real part in.
Disturbance disturbance_of(const Model& model, const std::set<int>& ids);

/// As `optimise` does, but only for the disturbed joints and vertices, at a fraction of the cost. All bones still
/// turn, since a limb must make up for a change above it; the other vertices take part through their moments.
void optimise_near(Model& model, const Level& level, const Disturbance& disturbance, const OptimiseOptions& options);

} // namespace marrow
