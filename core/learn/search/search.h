#pragma once

#include "core/learn/solve/model.h"

#include <functional>

namespace marrow {

/// Called with the best model so far, and how much of the stage is done.
using StepCallback = std::function<void(const Model&, double fraction)>;

/// Splits or removes bones, the best one at a time, until there are exactly `bones`.
/// @throws InputError if locks or the mesh's size stand in the way.
void resize_skeleton(Model& model, const Level& level, int bones, const StepCallback& on_step = {});

/// Searches for a better structure with as many bones. Each attempt adds a few bones where the error is largest,
/// takes away as many where they do least, and is kept if the error fell. Other trees are tried in between.
void search_skeleton(Model& model, const Level& level, const StepCallback& on_step = {});

/// Removes bones one by one, for as long as locks allow, showing each model on the way down.
void prune_skeleton(Model model, const Level& level, const StepCallback& on_step);

/// Removes the bone or pair that can best be spared, and optimises the rest fully. False if none may go.
bool drop_bone(Model& model, const Level& level);

/// The same for adding one.
bool gain_bone(Model& model, const Level& level);

/// The error, raised for faults that an animator would not keep: regions in pieces, bones that do nothing, and
/// the oddities of plausibility.h.
double skeleton_score(const Model& model, const Level& level);

} // namespace marrow
