#pragma once

#include "core/learn/options.h"
#include "core/mesh/example_set.h"

namespace marrow {

/// The Laplacian term smooths the skin's normals, but fits unseen poses worse: see docs/benchmarks.md.
constexpr double default_surface_weight(Skinning /*model*/) {
    return 0;
}

/// Whether `optimise_surface` has anything to do.
inline bool optimises_surface(const LearnOptions& options) {
    return options.skinning != Skinning::Linear || options.surface_weight.value_or(0) > 0;
}

/// Optimises a learned rig for `options.skinning` and the Laplacian term (Fechteler 2016, section 4): weights, then
/// the bind shape unless `options.rest` keeps it, then joints, axes and poses, in turn. A swing-twist rig also gets
/// the best linear weights for its new joints.
/// @pre the rig's clip `examples` has one key for each example.
Rig optimise_surface(Rig rig, const ExampleSet& examples, const LearnOptions& options, Monitor* monitor = nullptr);

} // namespace marrow
