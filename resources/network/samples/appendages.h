#pragma once

#include "resources/network/samples/grafting.h"

/// Coarse parts of random proportions.
namespace marrow::training {

Part wing(creatures::Dice& dice);
Part long_ear(creatures::Dice& dice);

/// Or a tail, or an arm.
Part tentacle(creatures::Dice& dice);

/// A horn, a short ear or a plate of armour.
Part ornament(creatures::Dice& dice);

} // namespace marrow::training
