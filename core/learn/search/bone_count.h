#pragma once

#include "core/learn/options.h"
#include "core/learn/search/search.h"

namespace marrow {

/// Prunes the model down to nothing, and returns the one at the knee of the error curve.
/// @param percent_per_unit turns a length in unit space into a percentage of the first example's diagonal.
/// @param curve gets the error at each count, fewest bones first.
Model choose_bone_count(const Model& model, const Level& level, double percent_per_unit, std::vector<CurvePoint>& curve,
                        const StepCallback& on_step);

} // namespace marrow
