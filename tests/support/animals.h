#pragma once

#include "tests/support/shapes.h"

/// Creatures with no standard body, each with the rig that it was grown on, named as an artist would.
namespace marrow::testing {

/// With a head, an abdomen, and so many pairs of legs, of random proportions.
Rig bug(int pairs, unsigned seed = 1);

/// On two legs, with its wings spread.
Rig bird(double span = 1);

Rig fish();
Rig snake();

/// What `rig_character` makes of a bug with six legs, and of the bird. Each is made once.
const Rig& rigged_bug();
const Rig& rigged_bird();

} // namespace marrow::testing
