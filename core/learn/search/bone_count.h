#pragma once

#include "core/learn/options.h"
#include "core/learn/search/search.h"

namespace marrow {

/// Each vertex's part in the error as an eye weighs it: the same miss shows more on a thin part than on a thick one.
std::vector<float> masses_by_visibility(const Level& level);

/// Prunes the model down to nothing, and returns the error at each count, fewest bones first.
std::vector<CurvePoint> pruning_curve(const Model& model, const Level& level, double percent_per_unit,
                                      const StepCallback& on_step);

/// Prunes the model down to nothing, and returns the one at the knee of the error curve.
/// @param percent_per_unit turns a length in unit space into a percentage of the first example's diagonal.
/// @param curve gets the error at each count, fewest bones first.
Model choose_bone_count(const Model& model, const Level& level, double percent_per_unit, std::vector<CurvePoint>& curve,
                        const StepCallback& on_step);

} // namespace marrow
