#pragma once

#include "core/learn/options.h"
#include "core/mesh/example_set.h"

namespace marrow {

/// What one pass of pruning finds for nearly every number of bones, fewest first.
struct BoneCounts {
    std::vector<CurvePoint> curve;

    /// For showing at once while a count is chosen: `learn_rig` fits better. There are none for a mesh so large that
    /// they would fill the memory.
    std::vector<Rig> rigs;
};

BoneCounts try_bone_counts(const ExampleSet& examples, const LearnOptions& options, RigObserver* observer = nullptr);

} // namespace marrow
