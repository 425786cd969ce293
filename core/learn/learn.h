#pragma once

#include "core/learn/options.h"
#include "core/mesh/example_set.h"

/// Rigs from example poses. Each function throws InputError for examples that it cannot use, and Cancelled when its
/// observer asks. With one build on one kind of processor, equal input gives equal bytes, whatever the number of
/// threads.
namespace marrow {

/// A jointed skeleton, weights and a bind shape that reproduce `examples`, with the clip `examples`.
Rig learn_rig(const ExampleSet& examples, const LearnOptions& options = {}, RigObserver* observer = nullptr);

/// One tree and one set of weights for several subjects, each with its own bind shape and joints
/// (Hasler 2010, section 3.1). The subjects' vertices must correspond.
std::vector<Rig> learn_subjects(std::span<const ExampleSet> subjects, const LearnOptions& options = {},
                                RigObserver* observer = nullptr);

/// Solves again from `given`, which has the examples' vertices, and keeps whatever is locked or painted in it.
/// With `options.bones` set to another count, bones are split or removed first; otherwise the tree stays as it is.
Rig refine_rig(const Rig& given, const ExampleSet& examples, const LearnOptions& options = {},
               RigObserver* observer = nullptr);

/// Weights and poses for an artist's skeleton, with its names, hierarchy, joints and axes kept. If `source` has the
/// examples' vertices, its bind shape and weights are the start. Otherwise the skeleton must stand in `options.rest`,
/// or else in the first example.
Rig learn_with_skeleton(const Rig& source, const ExampleSet& examples, const LearnOptions& options = {},
                        RigObserver* observer = nullptr);

/// An estimate of the error for each number of bones, fewest first, from one pass of pruning on the proxy.
std::vector<CurvePoint> error_curve(const ExampleSet& examples, const LearnOptions& options = {},
                                    RigObserver* observer = nullptr);

} // namespace marrow
