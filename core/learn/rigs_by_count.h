#pragma once

#include "core/learn/options.h"
#include "core/mesh/example_set.h"

namespace marrow {

/// A rig for nearly every number of bones, fewest first, from one pass of pruning. They are for showing at once while a
/// count is chosen: `learn_rig` fits better. There are none for a mesh so large that they would fill the memory.
std::vector<Rig> rigs_by_count(const ExampleSet& examples, const LearnOptions& options,
                               RigObserver* observer = nullptr);

} // namespace marrow
