#pragma once

#include "core/mesh/example_set.h"
#include "core/rig/rig.h"

namespace marrow {

/// The weighted sum of the bones' transforms.
Transform blend(std::span<const Influence> influences, std::span<const Transform> transforms);

/// The rig's vertices in `pose`.
Points skin(const Rig& rig, const Pose& pose, Skinning model);

/// By the model that the rig was solved for.
Points skin(const Rig& rig, const Pose& pose);

/// The same after its morph targets have moved the bind shape. Without weights, each target has its own. The rig may
/// have no bones.
Points skin_with_morphs(const Rig& rig, const Pose& pose, std::span<const float> morph_weights = {});

/// For each vertex, the distance between the rig in `pose` and `target`.
Eigen::VectorXd vertex_errors(const Rig& rig, const Pose& pose, const Points& target);

/// Root mean square distances, as percentages of the first example's diagonal.
struct FitErrors {
    std::vector<double> of_example;
    double overall = 0;
};

/// How closely the rig's clip `examples` plays the examples. Vertices that no face uses do not count.
/// @throws InputError unless the clip has one key for each example.
FitErrors fit_errors(const Rig& rig, const ExampleSet& examples, std::optional<Skinning> model = {});

} // namespace marrow
