#pragma once

#include "resources/network/samples/characters.h"

namespace marrow::training {

/// Makes a new character of one whose sides lie along X: re-posed, with other proportions and perhaps more limbs,
/// stretched and turned. Its longest side is one, and only its mesh, joints and parents still hold.
void vary(Rig& rig, const std::vector<Family>& donors, creatures::Dice& dice);

} // namespace marrow::training
