#pragma once

#include "resources/creatures/random_plans.h"

namespace marrow::training {

/// May add wings, long ears, tentacles or a tail with their joints, and horns and plates with none. They are coarse
/// shells that sink into the body, as artists make them. The character's sides lie along X, and its size is about one.
void add_appendages(Rig& rig, creatures::Dice& dice);

} // namespace marrow::training
