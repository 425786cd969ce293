#pragma once

#include "tests/support/shapes.h"

/// Generated subjects: one mesh in several builds, each with a clip `examples` of poses of its own.
namespace marrow::testing {

/// Four tubes of three bones, in six poses each.
std::vector<Rig> posed_bodies();

/// Three foxes of random proportions, in five poses each.
std::vector<Rig> posed_foxes(unsigned seed);

/// Each rig's examples, as the subjects s0, s1 and so on.
std::vector<ExampleSet> subjects_of(std::span<const Rig> rigs);

} // namespace marrow::testing
