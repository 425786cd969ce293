#pragma once

#include "core/learn/solve/model.h"

namespace marrow {

/// Solves a one-body model again with bones that turn and scale along their own axes, and do not slide
/// (Hasler 2010, equations 9 and 10). A bone's scale carries its children's joints, but does not shear them.
/// The root scales evenly.
/// @param axes each bone's, in unit space.
void optimise_with_scale(Model& model, const Level& level, std::span<const Mat3> axes, int rounds);

} // namespace marrow
