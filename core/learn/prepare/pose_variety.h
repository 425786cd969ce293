#pragma once

#include "core/mesh/example_set.h"

/// Ordering, comparing and choosing poses.
namespace marrow {

std::vector<const Points*> pointers_to(std::span<const Points> poses);

/// The examples from the most spread out to the most curled up, an order that their listing has no say in.
std::vector<int> canonical_order(const ExampleSet& examples);

/// What is left between two poses of the same points after the best rigid motion, as a mean square.
double pose_distance(const Points& a, const Points& b);

/// At most `count` of the poses, as different from one another as can be at the vertices `seeds`.
std::vector<const Points*> varied_poses(std::span<const Points> poses, std::span<const int> seeds, int count);

} // namespace marrow
