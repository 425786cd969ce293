#pragma once

#include "core/mesh/example_set.h"
#include "core/rig/rig.h"

/// The clips and names by which an artist picks a build or a pose of a rig with shape bones.
namespace marrow {

/// @param number from one.
std::string shape_bone_name(int number);

/// A clip of one key, named after the example's subject.
void add_body_clip(Rig& rig, const Example& example, Pose build);

/// Gives a combined rig the clip `examples`, which goes through the subjects in turn, and a clip for each body and
/// pose.
/// @param played for each subject, its examples as poses of the rig.
void set_combined_clips(Rig& rig, std::span<const Clip> played, std::span<const ExampleSet> subjects);

} // namespace marrow
