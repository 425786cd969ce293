#pragma once

#include "core/learn/options.h"
#include "core/learn/solve/model.h"

namespace marrow {

/// Called with the name of a step, how much of the whole solve is done, and the model so far.
using StageCallback = std::function<void(const std::string& stage, double fraction, const Model&)>;

/// Segments the level into about `parts`, fits free bones to them, and joins those into a tree.
Model first_model(const Level& level, int parts, const LearnOptions& options, const StageCallback& report);

} // namespace marrow
